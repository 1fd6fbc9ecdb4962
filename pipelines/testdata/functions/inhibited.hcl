# Rational, with bounds near zero: growth that its own substrate inhibits.

input "substrate" { distribution = uniform(0.001, 50) }
input "half" { distribution = uniform(0.1, 5) }
input "poison" { distribution = uniform(5, 60) }
input "peak" { distribution = normal(0.6, 0.05) }

model "f" {
  output "y" { value = peak * substrate / (half + substrate + substrate * substrate / poison) }
}
