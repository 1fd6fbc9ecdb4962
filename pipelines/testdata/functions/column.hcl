# Correlated inputs: how much of a short column's capacity a moment and an axial force use.
# The ranges and correlations are made up for this test.

input "force" { distribution = normal(500, 100) }
input "moment" { distribution = normal(2000, 400) }
input "yield" { distribution = lognormal(1.6, 0.1) }
input "width" { distribution = uniform(8, 12) }
input "depth" { distribution = uniform(18, 24) }

correlation {
  inputs = ["force", "moment"]
  rank   = 0.6
}
correlation {
  inputs = ["width", "depth"]
  rank   = -0.4
}

model "f" {
  let {
    squash = width * depth * yield
  }
  output "y" { value = 4 * moment / (squash * depth) + pow(force / squash, 2) }
}
