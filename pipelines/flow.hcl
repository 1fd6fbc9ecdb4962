# Water flow through a borehole between two aquifers. Which inputs drive the flow
# overall, and which drive its lowest and highest 5%? borehole.hcl asks the same
# stage by stage, as the paper does.

input "rw" {
  distribution = normal(0.10, 0.0161812)
  unit         = "m"
  description  = "Radius of the borehole"
}
input "r" {
  distribution = uniform(100, 50000)
  unit         = "m"
  description  = "Radius of influence"
}
input "Tu" {
  distribution = uniform(63070, 115600)
  unit         = "m²/yr"
  description  = "Transmissivity of the upper aquifer"
}
input "Hu" {
  distribution = uniform(990, 1110)
  unit         = "m"
  description  = "Head of the upper aquifer"
}
input "Tl" {
  distribution = uniform(63.1, 116)
  unit         = "m²/yr"
  description  = "Transmissivity of the lower aquifer"
}
input "Hl" {
  distribution = uniform(700, 820)
  unit         = "m"
  description  = "Head of the lower aquifer"
}
input "L" {
  distribution = uniform(1120, 1680)
  unit         = "m"
  description  = "Length of the borehole"
}
input "Kw" {
  distribution = uniform(1500, 15000)
  unit         = "m/yr"
  description  = "Hydraulic conductivity of the borehole"
}

model "borehole" {
  let {
    reach = log(r / rw)
    drag  = 1 + 2 * L * Tu / (reach * pow(rw, 2) * Kw) + Tu / Tl
  }
  output "flow" {
    value = 2 * pi * Tu * (Hu - Hl) / (reach * drag)
    unit  = "m³/yr"
  }
}

extremum "flow" {
  model  = model.borehole
  budget = 400
}
