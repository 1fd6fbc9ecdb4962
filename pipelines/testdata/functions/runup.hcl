# Correlated and piecewise: a wave's run-up, which is capped once the wave surges.

input "height" { distribution = weibull(2.5, 2) }
input "period" { distribution = lognormal(1.9, 0.15) }
input "slope" { distribution = uniform(0.15, 0.35) }
input "rough" { distribution = uniform(0.7, 1) }
input "tide" { distribution = normal(0, 0.3) }

correlation {
  inputs = ["height", "period"]
  rank   = 0.7
}

model "f" {
  output "y" { value = tide + rough * min(2.06 * slope * period * sqrt(height), 3 * height) }
}
