/**
 * Internal. From a config to a result. It may import every other group. In one training run:
 *
 * <ol>
 *   <li>ConfigLoader reads the file into a record for each section. The command line, Java and
 *       Python all send a Request, and hear its Events.
 *   <li>The immutable Job compiles the Problem. OpenJob adds the engines, the warnings and the
 *       solved baselines.
 *   <li>DecisionScaleSearch finds the units of the decisions, and Jumps where they meet a jump.
 *       From those EstimatorSpec chooses the Algorithm.
 *   <li>PolicySearch asks each Proposer for candidates, and Standings ranks them. Trainer makes
 *       each run, and asks Recovery what to do when it goes wrong.
 *   <li>Freezer lifts the best policy out of the problem's graph, Comparison and PolicyReview test
 *       it, and RunFolder writes the files.
 * </ol>
 */
package org.polgrad.app;
