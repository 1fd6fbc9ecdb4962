"""Writes the NumPy files of numpy_test.go into the current folder."""

import numpy as np

x = np.array([[1, -2], [3, 4], [5, 6]])
y = np.array([0.1, 0.25, -7.5])
both = np.column_stack([x, y])
np.save("c_order.npy", both)
np.save("fortran_big.npy", np.asfortranarray(both.astype(">f4")))
fields = np.dtype([("x", ">i2", (2,)), ("σ", "<f8"), ("kind", "<U5"), ("ok", "?")], align=True)
records = list(zip(x, y, ["min", "stål", "max"], [True, False, True], strict=True))
np.save("structured.npy", np.array(records, dtype=fields))
np.savez_compressed("named.npz", X=x.astype("<f2"), y=y.reshape(3, 1, 1), names=["a", "b"], seed=7)
np.savez("uneven.npz", X=both, y=y[:2])
np.save("pickled.npy", np.array([{}, 1], dtype=object))
np.save("cube.npy", np.zeros((2, 2, 2)))
np.save("complex.npy", y * 1j)
