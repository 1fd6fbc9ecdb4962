# A pipe's friction loss, which jumps where the flow turns turbulent.

input "re" { distribution = loguniform(500, 20000) }
input "rough" { distribution = uniform(0.0001, 0.01) }
input "len" { distribution = uniform(5, 15) }
input "d" { distribution = normal(0.1, 0.008) }
input "tr" { distribution = uniform(2000, 3000) }

model "f" {
  output "y" { value = len / d * (re < tr ? 64 / re : 0.11 * pow(rough + 68 / re, 0.25)) }
}
