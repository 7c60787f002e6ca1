package publication

// Example is a problem file of the folder data, with its verified run or sweep.
type Example struct {
	Name    string // of the file, without ".toml"
	Label   string // of the picture
	Title   string
	About   string // in the place of the comment that opens the file; may be empty
	Source  []byte
	Command string // that proves it from that file, if plain certify does not

	Verified *Verified
	Material *Material

	Sweep *Sweep // in the place of the two above
	Drawn string // the claim of the sweep that its picture shows
}
