# Negatively skewed, and of both signs: a cantilever's strength less its bending stress, in MPa.
# The ranges are made up for this test.

input "strength" { distribution = normal(400, 25) }
input "load" { distribution = uniform(500, 2000) }
input "span" { distribution = uniform(1, 2) }
input "width" { distribution = uniform(0.03, 0.06) }
input "depth" { distribution = uniform(0.03, 0.07) }

model "f" {
  output "y" { value = strength - 6e-6 * load * span / (width * depth * depth) }
}
