# How likely is the stress in a bracket to pass 130 MPa, what leads to that, and what would help?

study {
  title       = "Will the bracket hold?"
  description = "A steel bracket is bolted to a wall and carries a load at its tip."
}

input "load" {
  distribution = normal(200, 20)
  unit         = "N"
  description  = "Load at the tip"
}
input "arm" {
  distribution = uniform(95, 105)
  unit         = "mm"
  description  = "Distance from the wall to the load"
}
input "width" {
  distribution = normal(40, 0.3)
  unit         = "mm"
  description  = "Width of the plate"
}
input "thickness" {
  distribution = normal(6, 0.15)
  unit         = "mm"
  description  = "Thickness of the plate"
}
input "fillet" {
  distribution = uniform(4, 8)
  unit         = "mm"
  description  = "Radius of the bend at the root"
}

model "bracket" {
  let {
    bending       = 6 * load * arm / (width * pow(thickness, 2))
    concentration = 1 + 0.2 * sqrt(thickness / fillet) # a rough allowance for the bend
  }
  output "stress" {
    value       = concentration * bending
    unit        = "MPa"
    description = "Stress at the root"
  }
}

# The budget stands for a model that is costly to run. Without it, the formula itself is used.
extremum "bracket" {
  model     = model.bracket
  budget    = 150
  above     = 130
  quantiles = [0.99]
}
