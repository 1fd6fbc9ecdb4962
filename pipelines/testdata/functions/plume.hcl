# Long-tailed, and near zero off its axis: a Gaussian plume at a receptor.

input "release" { distribution = lognormal(0, 0.4) }
input "wind" { distribution = uniform(1, 8) }
input "offset" { distribution = normal(0, 30) }
input "spread" { distribution = uniform(30, 70) }
input "background" { distribution = uniform(0.0002, 0.001) }

model "f" {
  output "y" { value = background + release / (wind * spread) * exp(-0.5 * pow(offset / spread, 2)) }
}
