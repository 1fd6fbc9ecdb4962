# Rational: the blur of a thin lens, which is least at its focus.

input "focal" { distribution = normal(50, 0.4) }
input "object" { distribution = uniform(800, 3000) }
input "sensor" { distribution = normal(51.5, 0.15) }
input "aperture" { distribution = uniform(8, 18) }
input "floor" { distribution = uniform(0.01, 0.03) }

model "f" {
  output "y" { value = hypot(floor, aperture * (sensor * (1 / focal - 1 / object) - 1)) }
}
