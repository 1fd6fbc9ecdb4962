# A saturating ratio whose inputs start just above zero.

input "a" { distribution = uniform(1, 2) }
input "b" { distribution = uniform(0.01, 500) }
input "c" { distribution = uniform(0.01, 100) }

model "f" {
  output "y" { value = a * b / (b + c) }
}
