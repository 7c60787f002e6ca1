// Package stages is the pipeline that searches for a proof and writes it as a run, for one problem ([Certify]) or for
// a range of one parameter ([Sweep]). Its claims are the enclosures that package verify proves from its
// witnesses. They count as verified once that package has accepted the written files, as ergocert.Certify and the commands see to.
//
// The stages are measure; cells, ulam and iterate, for a problem that needs the measure on the square; and dimension.
// A stage whose inputs, outputs and code are unchanged is skipped. docs/architecture.md says how a run survives
// faults.
package stages
