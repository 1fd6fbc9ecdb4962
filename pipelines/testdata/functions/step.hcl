# A slope with a jump across an oblique plane, which cuts through the top tail. Made up for this test.

input "x1" { distribution = uniform(0, 1) }
input "x2" { distribution = uniform(0, 1) }
input "x3" { distribution = uniform(0, 1) }
input "x4" { distribution = uniform(0, 1) }

model "f" {
  output "y" { value = x1 + 0.6 * x2 + 0.3 * x3 + (x3 + x4 > 1.6 ? 1.5 : 0) }
}
