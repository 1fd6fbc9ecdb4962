# The crate of this study seeds FuzzCrate.
input "a" { distribution = uniform(1, 2) }
model "m" {
  command = ["echo", "y=${a}"]
  output "y" { pattern = "y=(\\S+)" }
}
sample "s" { n = 2 }
evaluate "e" {
  from  = sample.s
  model = model.m
}
