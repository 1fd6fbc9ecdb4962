# Thresholded: the heat in a cable, which a breaker cuts short above its setting.

input "current" { distribution = lognormal(3, 0.25) }
input "setting" { distribution = normal(28, 1) }
input "resistance" { distribution = uniform(0.8, 1.2) }
input "duration" { distribution = uniform(8, 12) }

model "f" {
  output "y" { value = current * current * resistance * (current > setting ? 3 : duration) }
}
