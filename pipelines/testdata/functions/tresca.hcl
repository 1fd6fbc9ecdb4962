# Piecewise: the Tresca stress of a plane state.

input "sx" { distribution = normal(100, 25) }
input "sy" { distribution = normal(40, 35) }
input "shear" { distribution = normal(20, 15) }
input "notch" { distribution = uniform(1, 1.4) }

model "f" {
  let {
    radius = hypot((sx - sy) / 2, shear)
  }
  output "y" { value = notch * max(2 * radius, abs(sx + sy) / 2 + radius) }
}
