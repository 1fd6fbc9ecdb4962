# Piecewise in twelve inputs: the larger of two stacks of tolerances, one with a discrete shim.

input "a" { distribution = normal(0, 1) }
input "b" { distribution = normal(0, 0.8) }
input "c" { distribution = uniform(-1, 1) }
input "d" { distribution = uniform(-1.5, 1.5) }
input "e" { distribution = normal(0, 0.3) }
input "f" { distribution = normal(0, 0.2) }
input "g" { distribution = triangular(-2, 0, 2) }
input "h" { distribution = normal(0, 0.5) }
input "i" { distribution = normal(0, 0.1) }
input "j" { distribution = uniform(-0.4, 0.4) }
input "k" { distribution = normal(0, 0.1) }
input "shim" { distribution = discrete([0, 0.5, 1]) }

model "f" {
  output "y" { value = max(a + b + c + e + f + i + shim, 0.5 * a + d + g + h + j + k + 0.8) }
}
