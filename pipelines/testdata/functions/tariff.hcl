# Thresholded twice: a bill with a surcharge on each of two demands.

input "energy" { distribution = normal(100, 15) }
input "peak" { distribution = gumbel(20, 3) }
input "price" { distribution = uniform(0.9, 1.1) }
input "reactive" { distribution = uniform(0, 1) }

model "f" {
  output "y" { value = price * energy + peak + (peak > 27 ? 25 : 0) + (reactive > 0.85 ? 12 : 0) }
}
