# Sobol's g-function: a kink in the middle of each input.

input "x1" { distribution = uniform(0, 1) }
input "x2" { distribution = uniform(0, 1) }
input "x3" { distribution = uniform(0, 1) }
input "x4" { distribution = uniform(0, 1) }
input "x5" { distribution = uniform(0, 1) }
input "x6" { distribution = uniform(0, 1) }

model "f" {
  output "y" { value = (abs(4 * x1 - 2) + 0.5) / 1.5 * (abs(4 * x2 - 2) + 1) / 2 * (abs(4 * x3 - 2) + 3) / 4 * (abs(4 * x4 - 2) + 6) / 7 * (abs(4 * x5 - 2) + 20) / 21 * (abs(4 * x6 - 2) + 50) / 51 }
}
