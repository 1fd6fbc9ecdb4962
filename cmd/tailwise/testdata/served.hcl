variable "n" { default = 8 }
variable "url" { default = "URL" }
variable "on_failure" { default = "error" }

# The server takes z first, although a sorts before it.
input "z" { distribution = uniform(0, 1) }
input "a" { distribution = uniform(1, 2) }

model "m" {
  umbridge = { url = var.url, name = "forward", config = { level = 2 } }
  version  = "1"
  output "y" {}
  output "double" {}
}

sample "s" { n = var.n }

evaluate "e" {
  from       = sample.s
  model      = model.m
  on_failure = var.on_failure
}
