# An amplifier that clips at an uncertain limit, which shapes its top tail.

input "g" { distribution = uniform(0.5, 3) }
input "u" { distribution = normal(1, 0.3) }
input "lim" { distribution = normal(2.5, 0.15) }
input "off" { distribution = normal(0, 0.05) }
input "k" { distribution = uniform(0.8, 1.2) }

model "f" {
  output "y" { value = k * min(g * u, lim) + off }
}
