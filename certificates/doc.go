// Package certificates reads the files of a run: the problem, a certificate for each stage, the Arrow tables and
// their checksums. docs/format.md specifies them.
//
// The package knows the format only. [Open] shows that the files are whole and belong together, and that they are
// safe to read even if a stranger made them. Whether their claims are true is for package verify to say.
package certificates
