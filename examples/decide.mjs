// Asks an exported lost-sales policy for one order. Needs: npm install onnxruntime-node
import { InferenceSession, Tensor } from "onnxruntime-node";

const session = await InferenceSession.create(process.argv[2]);
const { order } = await session.run({
  stock: new Tensor("float32", [3], [1, 1]),
  pipeline: new Tensor("float32", [5, 4, 6], [1, 3]),
});
console.log(order.data[0]);
