# The reach of a robot arm of four segments (An and Owen, 2001), with the ranges of UQTestFuns.
# The first angle turns the whole arm, so it has no effect.

input "L1" { distribution = uniform(0, 1) }
input "L2" { distribution = uniform(0, 1) }
input "L3" { distribution = uniform(0, 1) }
input "L4" { distribution = uniform(0, 1) }
input "t1" { distribution = uniform(0, 2 * pi) }
input "t2" { distribution = uniform(0, 2 * pi) }
input "t3" { distribution = uniform(0, 2 * pi) }
input "t4" { distribution = uniform(0, 2 * pi) }

model "f" {
  let {
    u = L1 * cos(t1) + L2 * cos(t1 + t2) + L3 * cos(t1 + t2 + t3) + L4 * cos(t1 + t2 + t3 + t4)
    v = L1 * sin(t1) + L2 * sin(t1 + t2) + L3 * sin(t1 + t2 + t3) + L4 * sin(t1 + t2 + t3 + t4)
  }
  output "y" { value = hypot(u, v) }
}
