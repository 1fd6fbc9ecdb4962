# Rational, with bounds at zero: a loaded voltage divider.

input "upper" { distribution = uniform(0, 10) }
input "lower" { distribution = uniform(0.5, 10) }
input "load" { distribution = loguniform(1, 1000) }
input "supply" { distribution = normal(5, 0.1) }

model "f" {
  output "y" { value = supply * lower * load / (upper * (lower + load) + lower * load) }
}
