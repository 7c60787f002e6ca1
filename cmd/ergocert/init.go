package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ergocert/ergocert/data"
)

func initCommand() *cobra.Command {
	var example string
	command := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write an example problem, by default to problem.toml",
		Long:  "Write an example problem, by default to problem.toml.\n\nThe examples are " + strings.Join(data.Examples(), ", ") + ".",
		Args:  cobra.MaximumNArgs(1),
		RunE: action(func(command *cobra.Command, arguments []string) error {
			content, err := data.Example(example)
			if err != nil {
				return misuse{err}
			}
			path := append(arguments, "problem.toml")[0]
			if err := writeNew(path, content); err != nil {
				return err
			}
			fmt.Fprintf(command.OutOrStdout(), "Wrote %s. Edit it, then run: ergocert certify %s --out run\n", path, forShell(path))
			return nil
		}),
	}
	command.Flags().StringVar(&example, "example", "example", "the `NAME` of the problem; the default explains the keys")
	return command
}

// writeNew writes a file that does not exist yet, whole or not at all.
func writeNew(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		err = fmt.Errorf("%s exists, and is left as it is; name another file", path)
	}
	if err != nil {
		return misuse{err}
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Close()); err != nil {
		os.Remove(path)
	}
	return err
}
