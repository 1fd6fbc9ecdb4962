# Rational and long-tailed: the wait in a queue that nears its capacity.

input "arrivals" { distribution = uniform(2, 9) }
input "service" { distribution = uniform(9.5, 14) }
input "spread" { distribution = gamma(4, 0.25) }
input "transit" { distribution = lognormal(-2, 0.3) }

model "f" {
  output "y" { value = transit + (1 + spread) / 2 * arrivals / (service * (service - arrivals)) }
}
