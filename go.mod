module csplua

go 1.26.0

require (
	github.com/google/uuid v1.6.0
	github.com/ncruces/go-strftime v1.2.1
	github.com/yuin/gopher-lua v1.1.2
	golang.org/x/sys v0.49.0
	golang.org/x/text v0.44.0
	gonum.org/v1/gonum v0.17.0
)

require golang.org/x/tools v0.52.0 // indirect
