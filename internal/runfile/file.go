package runfile

import (
	"bufio"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Sum returns the SHA-256 of content in lower-case hex.
func Sum(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// SumFile returns the SHA-256 of a file in lower-case hex.
func SumFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}

// WriteFile replaces the file at path, in one step, by what write produces, and returns its SHA-256. After an error or
// a crash the old file is still there. It creates missing folders.
func WriteFile(path string, write func(io.Writer) error) (sum string, err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	temporary := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text()[:8]+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	buffer := bufio.NewWriterSize(io.MultiWriter(file, hash), 1<<16)
	if err = write(buffer); err == nil {
		err = errors.Join(buffer.Flush(), file.Sync())
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		os.Remove(temporary)
		return "", fmt.Errorf("cannot write %s: %w", filepath.Base(path), err)
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}

// WriteBytes is WriteFile for content that is at hand.
func WriteBytes(path string, content []byte) error {
	_, err := WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
	return err
}
