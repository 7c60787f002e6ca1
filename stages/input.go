package stages

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// ErrInput matches, by errors.Is, the errors that lie in the request and not in the map: a problem file that cannot be
// read, a malformed option, or an output folder that holds someone else's files.
var ErrInput = errors.New("bad input")

// inputError matches ErrInput and keeps its own message.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrInput} }

func badInput(format string, arguments ...any) error {
	return inputError{fmt.Errorf(format, arguments...)}
}

// blameFolder marks the refusal of an output folder as bad input.
func blameFolder(err error) error {
	if errors.Is(err, fs.ErrExist) || errors.Is(err, runfile.ErrNoFolder) {
		return inputError{err}
	}
	return err
}

// problemFile is a problem as the user wrote it.
type problemFile struct {
	path    string
	content []byte
}

func readProblemFile(path string) (problemFile, error) {
	file, err := os.Open(path)
	if err != nil {
		return problemFile{}, inputError{err}
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, problem.MaxBytes+1)) // one more, for Parse to refuse
	if err != nil {
		return problemFile{}, inputError{err}
	}
	return problemFile{path, content}, nil
}

func (f problemFile) parse(set []string) (*problem.Problem, error) {
	p, err := problem.Parse(f.path, f.content, set)
	if err != nil {
		return nil, inputError{err}
	}
	return dynamics.WithFibre(p), nil
}
