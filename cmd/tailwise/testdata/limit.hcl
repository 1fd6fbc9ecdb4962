variable "limit" { default = 5 }
input "load" { distribution = normal(0, 1) }
input "grade" { distribution = discrete(["<i>soft", "hard"]) }
model "m" {
  output "y" {
    value = load + (grade == "hard" ? 0 : 1)
    unit  = "<b>"
  }
}
extremum "e" {
  model = model.m
  above = var.limit
}
