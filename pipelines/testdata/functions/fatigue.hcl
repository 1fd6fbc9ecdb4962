# Fatigue damage that grows as a power of the stress above an endurance limit: a long top tail.

input "s" { distribution = lognormal(5.3, 0.15) }
input "lim" { distribution = normal(170, 12) }
input "m" { distribution = uniform(3, 4) }
input "c" { distribution = lognormal(0, 0.3) }
input "n" { distribution = uniform(0.5, 1.5) }

model "f" {
  output "y" { value = n * c * (pow(max(s - lim, 0) / 50, m / 2) + 0.2 * s / 200) }
}
