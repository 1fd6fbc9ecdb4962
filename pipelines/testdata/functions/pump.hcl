# Piecewise: the flow where a pump curve meets a system curve, held by a limiter.

input "shutoff" { distribution = normal(40, 3) }
input "lift" { distribution = uniform(10, 25) }
input "pipe" { distribution = lognormal(-1, 0.3) }
input "droop" { distribution = uniform(0.1, 0.2) }
input "limit" { distribution = normal(8, 0.3) }
input "wear" { distribution = uniform(0.9, 1) }

model "f" {
  output "y" { value = wear * min(sqrt(max(shutoff - lift, 0) / (pipe + droop)), limit) }
}
