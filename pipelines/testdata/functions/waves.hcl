# A slope under waves too short for a polynomial of low degree. Made up for this test.

input "x1" { distribution = uniform(0, 1) }
input "x2" { distribution = uniform(0, 1) }
input "x3" { distribution = uniform(0, 1) }
input "x4" { distribution = uniform(0, 1) }

model "f" {
  output "y" { value = x1 + 0.5 * x2 + 0.4 * sin(20 * x3 + 12 * x2 * x4) }
}
