Common-emitter amplifier with a partly bypassed emitter resistor

Vcc  vcc  0    12
Vin  in   0    dc 0 ac 1
Rs   in   src  600
Cin  src  base 1u
R1   vcc  base ${r1}
R2   base 0    ${r2}
Rc   vcc  coll ${rc}
Q1   coll base emit small_signal
Re1  emit tap  ${re}
Re2  tap  0    820
Ce   tap  0    ${ce:%.12e}
Cout coll out  1u
Rl   out  0    22k

.model small_signal npn (is=10f bf=${beta} vaf=100 rb=20 cje=10p cjc=4p tf=0.4n)

.control
set numdgt=12
ac lin 1 100 100
let gain = db(v(out))
print gain
quit
.endc
.end
