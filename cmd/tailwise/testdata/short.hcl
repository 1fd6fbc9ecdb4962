# The totals of y = a + 2b over the whole range are 0.2 and 0.8.
variable "budget" { default = 40 }

input "a" { distribution = uniform(0, 1) }
input "b" { distribution = uniform(1, 2) }

model "m" {
  output "y" { value = a + 2 * b }
}

extremum "y" {
  model  = model.m
  budget = var.budget
}
