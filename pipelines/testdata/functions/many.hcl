# 24 inputs that all matter, less and less: a ridge, and two terms off it. Made up for this test.

input "x1" { distribution = uniform(-1, 1) }
input "x2" { distribution = uniform(-1, 1) }
input "x3" { distribution = uniform(-1, 1) }
input "x4" { distribution = uniform(-1, 1) }
input "x5" { distribution = uniform(-1, 1) }
input "x6" { distribution = uniform(-1, 1) }
input "x7" { distribution = uniform(-1, 1) }
input "x8" { distribution = uniform(-1, 1) }
input "x9" { distribution = uniform(-1, 1) }
input "x10" { distribution = uniform(-1, 1) }
input "x11" { distribution = uniform(-1, 1) }
input "x12" { distribution = uniform(-1, 1) }
input "x13" { distribution = uniform(-1, 1) }
input "x14" { distribution = uniform(-1, 1) }
input "x15" { distribution = uniform(-1, 1) }
input "x16" { distribution = uniform(-1, 1) }
input "x17" { distribution = uniform(-1, 1) }
input "x18" { distribution = uniform(-1, 1) }
input "x19" { distribution = uniform(-1, 1) }
input "x20" { distribution = uniform(-1, 1) }
input "x21" { distribution = uniform(-1, 1) }
input "x22" { distribution = uniform(-1, 1) }
input "x23" { distribution = uniform(-1, 1) }
input "x24" { distribution = uniform(-1, 1) }

model "f" {
  let {
    ridge = sum([for i, x in [
      x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12,
      x13, x14, x15, x16, x17, x18, x19, x20, x21, x22, x23, x24,
    ] : x / (1 + i / 2)])
  }
  output "y" { value = exp(0.5 * ridge) + 0.5 * x2 * x5 + 0.4 * x3 * x3 }
}
