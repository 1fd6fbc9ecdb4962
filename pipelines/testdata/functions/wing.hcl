# The weight of a light aircraft's wing (Forrester, Sobester and Keane, 2008), as in
# Surjanovic and Bingham's Virtual Library of Simulation Experiments.

input "Sw" { distribution = uniform(150, 200) }
input "Wfw" { distribution = uniform(220, 300) }
input "A" { distribution = uniform(6, 10) }
input "sweep" { distribution = uniform(-10, 10) }
input "q" { distribution = uniform(16, 45) }
input "taper" { distribution = uniform(0.5, 1) }
input "tc" { distribution = uniform(0.08, 0.18) }
input "Nz" { distribution = uniform(2.5, 6) }
input "Wdg" { distribution = uniform(1700, 2500) }
input "Wp" { distribution = uniform(0.025, 0.08) }

model "f" {
  let {
    c     = cos(sweep * pi / 180)
    shape = pow(A / (c * c), 0.6) * pow(taper, 0.04) * pow(100 * tc / c, -0.3)
    loads = pow(Wfw, 0.0035) * pow(q, 0.006) * pow(Nz * Wdg, 0.49)
  }
  output "y" { value = 0.036 * pow(Sw, 0.758) * shape * loads + Sw * Wp }
}
