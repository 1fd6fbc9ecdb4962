# Correlated: the safety factor of a slope, whose cohesion falls as its friction rises.

input "cohesion" { distribution = lognormal(2.3, 0.3) }
input "friction" { distribution = normal(0.55, 0.05) }
input "depth" { distribution = uniform(2, 5) }
input "water" { distribution = beta(2, 3, 0, 1) }
input "weight" { distribution = normal(19, 0.8) }

correlation {
  inputs = ["cohesion", "friction"]
  rank   = -0.5
}

model "f" {
  output "y" { value = (cohesion + (weight - 9.81 * water) * depth * 0.75 * tan(friction)) / (0.433 * weight * depth) }
}
