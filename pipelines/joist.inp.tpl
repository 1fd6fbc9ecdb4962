** A simply supported beam under an even load, in N and mm. The timber is taken to be isotropic.
** CalculiX reads 20 characters of a number, so each one has a format.
*NODE, NSET=NALL
1, 0, 0, 0
2, ${span * 1000 * 1 / 16:%.9e}, 0, 0
3, ${span * 1000 * 2 / 16:%.9e}, 0, 0
4, ${span * 1000 * 3 / 16:%.9e}, 0, 0
5, ${span * 1000 * 4 / 16:%.9e}, 0, 0
6, ${span * 1000 * 5 / 16:%.9e}, 0, 0
7, ${span * 1000 * 6 / 16:%.9e}, 0, 0
8, ${span * 1000 * 7 / 16:%.9e}, 0, 0
9, ${span * 1000 * 8 / 16:%.9e}, 0, 0
10, ${span * 1000 * 9 / 16:%.9e}, 0, 0
11, ${span * 1000 * 10 / 16:%.9e}, 0, 0
12, ${span * 1000 * 11 / 16:%.9e}, 0, 0
13, ${span * 1000 * 12 / 16:%.9e}, 0, 0
14, ${span * 1000 * 13 / 16:%.9e}, 0, 0
15, ${span * 1000 * 14 / 16:%.9e}, 0, 0
16, ${span * 1000 * 15 / 16:%.9e}, 0, 0
17, ${span * 1000 * 16 / 16:%.9e}, 0, 0
*ELEMENT, TYPE=B32R, ELSET=EALL
1, 1, 2, 3
2, 3, 4, 5
3, 5, 6, 7
4, 7, 8, 9
5, 9, 10, 11
6, 11, 12, 13
7, 13, 14, 15
8, 15, 16, 17
*MATERIAL, NAME=TIMBER
*ELASTIC
${modulus * 1000:%.9e}, 0.3
*BEAM SECTION, ELSET=EALL, MATERIAL=TIMBER, SECTION=RECT
${depth:%.9e}, ${width:%.9e}
0, 1, 0
*BOUNDARY
1, 1, 4
17, 2, 3
*STEP
*STATIC
** The floor's load, as a pressure on the top face. 1 kN/m is 1 N/mm.
*DLOAD
EALL, P1, ${-load * var.spacing / width:%.9e}
*NODE PRINT, NSET=NALL
U
*EL FILE
S, NOE
*END STEP
