variable "n" { default = 4 }
input "a" { distribution = uniform(1, 2) }
model "m" {
  command = ["timeout", "60", "solver", "${a}"]
  output "y" {}
}
sample "s" { n = var.n }
evaluate "s" {
  from  = sample.s
  model = model.m
}
