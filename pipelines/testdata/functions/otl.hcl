# The midpoint voltage of an output transformerless push-pull circuit (Ben-Ari and Steinberg, 2007),
# with the ranges of UQTestFuns. The divider has Rb2 on top; some versions of that library have Rb1.

input "Rb1" { distribution = uniform(50, 150) }
input "Rb2" { distribution = uniform(25, 70) }
input "Rf" { distribution = uniform(0.5, 3) }
input "Rc1" { distribution = uniform(1.2, 2.5) }
input "Rc2" { distribution = uniform(0.25, 1.2) }
input "gain" { distribution = uniform(50, 300) }

model "f" {
  let {
    Vb1 = 12 * Rb2 / (Rb1 + Rb2)
    B   = gain * (Rc2 + 9)
  }
  output "y" { value = ((Vb1 + 0.74) * B + 11.35 * Rf + 0.74 * Rf * B / Rc1) / (B + Rf) }
}
