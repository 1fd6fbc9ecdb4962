# Rational: heat through three resistances in series.

input "inner" { distribution = loguniform(20, 2000) }
input "outer" { distribution = uniform(5, 50) }
input "wall" { distribution = uniform(0.001, 0.02) }
input "conductivity" { distribution = lognormal(0, 0.6) }
input "rise" { distribution = normal(60, 6) }

model "f" {
  output "y" { value = rise / (1 / inner + wall / conductivity + 1 / outer) }
}
