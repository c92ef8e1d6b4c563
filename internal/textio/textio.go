// Package textio reads text files as people save them, and writes files whole or not at all.
package textio

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"

	"github.com/google/uuid"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Decode undoes gzip, UTF-16 and UTF-32, drops a byte-order mark, and ends
// every line with "\n". Other bytes pass unchanged.
func Decode(raw io.Reader) (io.Reader, error) {
	in := bufio.NewReaderSize(raw, 1<<16)
	head, _ := in.Peek(4) // a short or failing read shows again below
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	var text io.Reader = in
	switch {
	case starts("\x1f\x8b"):
		plain, err := gzip.NewReader(in)
		if err != nil {
			return nil, fmt.Errorf("damaged gzip data: %w", err)
		}
		return Decode(plain)
	case starts("\xef\xbb\xbf"):
		_, _ = in.Discard(3) // just peeked
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		text = utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder().Reader(in)
	case starts("\xfe\xff"), len(head) > 1 && head[0] == 0 && head[1] != 0:
		text = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(in)
	case starts("\xff\xfe"), len(head) > 1 && head[0] != 0 && head[1] == 0:
		text = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(in)
	}
	return transform.NewReader(text, &newlines{}), nil
}

// newlines turns CRLF and a lone CR into LF.
type newlines struct{ afterCR bool }

func (n *newlines) Reset() { n.afterCR = false }

func (n *newlines) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for ; read < len(src); read++ {
		if written == len(dst) {
			return written, read, transform.ErrShortDst
		}
		c := src[read]
		skip := c == '\n' && n.afterCR
		if n.afterCR = c == '\r'; n.afterCR {
			c = '\n'
		}
		if !skip {
			dst[written] = c
			written++
		}
	}
	return written, read, nil
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|NAME\?|(DIV/0|REF|VALUE|NUM|NULL)!)`)

// StartsWithSpreadsheetError tells a row whose first cell is, say, #N/A from a comment.
func StartsWithSpreadsheetError(line string) bool { return spreadsheetError.MatchString(line) }

// ReadAll returns the decoded text of r, which must not exceed limit bytes.
func ReadAll(r io.Reader, name string, limit int64) (string, error) {
	text, err := Decode(r)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	data, err := io.ReadAll(io.LimitReader(text, limit+1))
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	if int64(len(data)) > limit {
		return "", tooLarge(name, limit)
	}
	return string(data), nil
}

func tooLarge(name string, limit int64) error {
	return fmt.Errorf("%s: larger than the limit of %d MiB", name, limit>>20)
}

// ReadFile is ReadAll on a file.
func ReadFile(path string, limit int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return "", tooLarge(path, limit)
	}
	return ReadAll(file, path, limit)
}

// WriteFile replaces the file at path with what write produces, creating its
// folder. A failure or a crash leaves the old file as it was.
func WriteFile(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	draft := path + "." + uuid.NewString()[:8] + ".tmp"
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		draft = path // a device or a pipe cannot be replaced
	}
	file, err := os.Create(draft)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	out := bufio.NewWriterSize(file, 1<<16)
	if err = write(out); err == nil {
		err = out.Flush()
	}
	if draft == path {
		return errors.Join(err, file.Close())
	}
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft) // the first error is the one to report
	}
	return err
}

// WriteBytes is WriteFile for data that is already in memory.
func WriteBytes(path string, data []byte) error {
	return WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
