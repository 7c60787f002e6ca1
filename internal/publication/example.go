package publication

// Example is a problem file of the folder data, with its verified run.
type Example struct {
	Name     string // of the file, without ".toml"
	Title    string
	Source   []byte
	Verified *Verified
	Material *Material
}
