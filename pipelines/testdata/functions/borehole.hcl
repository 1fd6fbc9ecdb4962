# Water flow through a borehole, as in Wong, Seshadri and Parks,
# "Extremum Sensitivity Analysis with Polynomial Monte Carlo Filtering".

input "rw" { distribution = normal(0.10, 0.0161812) }
input "r" { distribution = uniform(100, 50000) }
input "Tu" { distribution = uniform(63070, 115600) }
input "Hu" { distribution = uniform(990, 1110) }
input "Tl" { distribution = uniform(63.1, 116) }
input "Hl" { distribution = uniform(700, 820) }
input "L" { distribution = uniform(1120, 1680) }
input "Kw" { distribution = uniform(1500, 15000) }

model "f" {
  let {
    reach = log(r / rw)
    drag  = 1 + 2 * L * Tu / (reach * pow(rw, 2) * Kw) + Tu / Tl
  }
  output "y" { value = 2 * pi * Tu * (Hu - Hl) / (reach * drag) }
}
