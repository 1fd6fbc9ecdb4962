variable "budget" { default = 120 }

input "a" { distribution = uniform(0, 1) }
input "b" { distribution = uniform(1, 2) }

model "m" {
  command = ["sh", "sim.sh", "${a}", "${b}"]
  output "y" { pattern = "y=(\\S+)" }
}

extremum "e" {
  model  = model.m
  budget = var.budget
}
