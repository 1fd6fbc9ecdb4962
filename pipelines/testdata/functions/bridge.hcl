# With bounds near zero: the error of a bridge whose arms nearly balance.

input "arm" { distribution = uniform(0.02, 2) }
input "other" { distribution = uniform(0.02, 2) }
input "excitation" { distribution = normal(10, 0.2) }
input "drift" { distribution = normal(0, 0.05) }

model "f" {
  output "y" { value = excitation * (arm / (arm + other) - 0.5) + drift }
}
