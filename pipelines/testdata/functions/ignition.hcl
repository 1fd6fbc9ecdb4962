# Thresholded smoothly: a reaction that lights off within a few degrees.

input "temperature" { distribution = normal(500, 20) }
input "onset" { distribution = normal(520, 8) }
input "width" { distribution = uniform(2, 5) }
input "feed" { distribution = uniform(0.8, 1.2) }
input "leak" { distribution = uniform(0.02, 0.08) }

model "f" {
  output "y" { value = feed * (leak * temperature / 500 + 1 / (1 + exp((onset - temperature) / width))) }
}
