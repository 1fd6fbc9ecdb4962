# The saturating ratio of saturation.hcl, with inputs that start at zero.

input "a" { distribution = uniform(1, 2) }
input "b" { distribution = uniform(0, 500) }
input "c" { distribution = uniform(0, 100) }

model "f" {
  output "y" { value = a * b / (b + c) }
}
