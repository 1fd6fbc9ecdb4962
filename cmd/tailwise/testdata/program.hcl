# Each test brings its own sim.sh, which adds a line to $CALLS whenever it runs.
variable "n" { default = 8 }
variable "on_failure" { default = "error" }

input "a" { distribution = uniform(0, 1) }
input "b" { distribution = uniform(1, 2) }

model "m" {
  command = ["sh", "sim.sh", "${a}", "${b}"]
  output "y" { pattern = "y=(\\S+)" }
}

sample "s" { n = var.n }
evaluate "e" {
  from       = sample.s
  model      = model.m
  on_failure = var.on_failure
}
