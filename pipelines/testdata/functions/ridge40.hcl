# Forty inputs that act along two directions.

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
input "x25" { distribution = uniform(-1, 1) }
input "x26" { distribution = uniform(-1, 1) }
input "x27" { distribution = uniform(-1, 1) }
input "x28" { distribution = uniform(-1, 1) }
input "x29" { distribution = uniform(-1, 1) }
input "x30" { distribution = uniform(-1, 1) }
input "x31" { distribution = uniform(-1, 1) }
input "x32" { distribution = uniform(-1, 1) }
input "x33" { distribution = uniform(-1, 1) }
input "x34" { distribution = uniform(-1, 1) }
input "x35" { distribution = uniform(-1, 1) }
input "x36" { distribution = uniform(-1, 1) }
input "x37" { distribution = uniform(-1, 1) }
input "x38" { distribution = uniform(-1, 1) }
input "x39" { distribution = uniform(-1, 1) }
input "x40" { distribution = uniform(-1, 1) }

model "f" {
  let {
    u = -0.001 * x1 + 0.150 * x2 + 0.225 * x3 - 0.027 * x4 + 0.199 * x5 - 0.179 * x6 - 0.035 * x7 + 0.009 * x8 + 0.364 * x9 + 0.466 * x10 + 0.409 * x11 + 0.255 * x12 - 0.028 * x13 + 0.414 * x14 + 0.007 * x15 + 0.206 * x16 + 0.119 * x17 - 0.117 * x18 + 0.003 * x19 + 0.053 * x20 - 0.009 * x21 + 0.091 * x22 - 0.091 * x23 - 0.052 * x24 + 0.035 * x25 - 0.038 * x26 - 0.003 * x27 + 0.008 * x28 + 0.002 * x29 - 0.048 * x30 - 0.006 * x31 - 0.003 * x32 + 0.014 * x33 - 0.020 * x34 + 0.027 * x35 - 0.012 * x36 + 0.008 * x37 - 0.019 * x38 + 0.004 * x39 + 0.003 * x40
    v = 0.177 * x1 - 0.405 * x2 - 0.372 * x3 + 0.576 * x4 - 0.150 * x5 + 0.041 * x6 - 0.320 * x7 + 0.209 * x8 + 0.055 * x9 - 0.084 * x10 + 0.147 * x11 + 0.177 * x12 - 0.047 * x13 + 0.114 * x14 + 0.020 * x15 + 0.037 * x16 - 0.039 * x17 - 0.144 * x18 + 0.088 * x19 + 0.016 * x20 + 0.001 * x21 + 0.049 * x22 - 0.146 * x23 - 0.018 * x24 + 0.125 * x25 - 0.077 * x26 + 0.024 * x27 + 0.031 * x28 + 0.025 * x29 - 0.045 * x30 - 0.017 * x31 - 0.033 * x32 + 0.002 * x33 + 0.015 * x34 - 0.003 * x35 - 0.041 * x36 + 0.002 * x37 + 0.001 * x38 - 0.003 * x39 + 0.020 * x40
  }
  output "y" { value = exp(0.9 * u) + u * v + 0.6 * v * v }
}
