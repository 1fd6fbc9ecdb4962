Series RLC low-pass filter, driven by a step of 1 V

Vin in  0   pulse(0 1 0 1n)
R1  in  mid ${r:%.12e}
L1  mid out ${l / 1e3:%.12e}
C1  out 0   ${c / 1e6:%.12e}

.control
set wr_vecnames
tran 1u 2m
wrdata step.txt v(out)
quit
.endc
.end
