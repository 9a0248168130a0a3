"""Asks an exported lost-sales policy for one order. Needs: pip install onnxruntime"""

import sys

import numpy as np
import onnxruntime

session = onnxruntime.InferenceSession(sys.argv[1])
state = {"stock": np.array([[3]], np.float32), "pipeline": np.array([[5, 4, 6]], np.float32)}
(order,) = session.run(["order"], state)
print(order[0, 0])
