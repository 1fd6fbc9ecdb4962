# Piecewise: the margin of the weakest of three members under a shared load.

input "r1" { distribution = lognormal(2.3, 0.1) }
input "r2" { distribution = weibull(12, 11) }
input "r3" { distribution = normal(10.5, 0.7) }
input "load" { distribution = gumbel(4, 0.7) }
input "split" { distribution = uniform(0.4, 0.6) }

model "f" {
  output "y" { value = min(r1 - 2 * split * load, r2 - 2 * (1 - split) * load, r3 - 1.1 * load) }
}
