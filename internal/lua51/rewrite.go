package lua51

import (
	"fmt"
	"slices"
	"strconv"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
)

// rewriter turns a syntax tree into an equivalent one that avoids the faults of
// gopher-lua's compiler. Each method says which fault it avoids.
type rewriter struct {
	chunk     string
	line      int // of the nodes being made
	functions int // seen so far
	breaks    int // seen so far
	err       error
}

func at[T ast.PositionHolder](r *rewriter, node T) T {
	node.SetLine(r.line)
	node.SetLastLine(r.line)
	return node
}

func (r *rewriter) name(name string) ast.Expr { return at(r, &ast.IdentExpr{Value: name}) }

func (r *rewriter) number(n int) ast.Expr { return at(r, &ast.NumberExpr{Value: strconv.Itoa(n)}) }

func (r *rewriter) call(operator string, args ...ast.Expr) *ast.FuncCallExpr {
	return at(r, &ast.FuncCallExpr{Func: r.name(operator), Args: args, AdjustRet: true})
}

// declare makes a local statement. It spells out the missing values, because
// the compiler merges neighbouring loads of nil across jumps.
func (r *rewriter) declare(names []string, values ...ast.Expr) ast.Stmt {
	for len(values) < len(names) && (len(values) == 0 || !isMultiple(values[len(values)-1])) {
		values = append(values, r.name(nilName))
	}
	// The compiler takes `local f = function` for `local function f`, unless a value follows.
	if _, ok := values[0].(*ast.FunctionExpr); ok && len(values) == 1 {
		values = append(values, r.name(nilName))
	}
	return at(r, &ast.LocalAssignStmt{Names: names, Exprs: values})
}

func (r *rewriter) block(stmts ...ast.Stmt) ast.Stmt { return at(r, &ast.DoBlockStmt{Stmts: stmts}) }

// promote turns a local statement into an assignment to globals.
func (r *rewriter) promote(stmt ast.Stmt) ast.Stmt {
	local, ok := stmt.(*ast.LocalAssignStmt)
	if !ok {
		return stmt
	}
	r.line = stmt.Line()
	assignment := at(r, &ast.AssignStmt{Rhs: local.Exprs})
	for _, name := range local.Names {
		assignment.Lhs = append(assignment.Lhs, r.name(name))
	}
	return assignment
}

func isMultiple(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		return !e.AdjustRet
	case *ast.Comma3Expr:
		return !e.AdjustRet
	}
	return false
}

// single cuts an expression to one value.
func single(e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		e.AdjustRet = true
	case *ast.Comma3Expr:
		e.AdjustRet = true
	}
	return e
}

func (r *rewriter) statements(stmts []ast.Stmt) []ast.Stmt {
	for i, stmt := range stmts {
		stmts[i] = r.statement(stmt)
	}
	return stmts
}

func (r *rewriter) expressions(exprs []ast.Expr) []ast.Expr {
	for i, e := range exprs {
		exprs[i] = r.expression(e)
	}
	return exprs
}

func (r *rewriter) statement(stmt ast.Stmt) ast.Stmt {
	defer func(line int) { r.line = line }(r.line)
	r.line = stmt.Line()
	switch s := stmt.(type) {
	case *ast.AssignStmt:
		return r.assignment(r.expressions(s.Lhs), r.expressions(s.Rhs))
	case *ast.LocalAssignStmt:
		r.expressions(s.Exprs)
		if s.LastLine() == 0 { // the parser sets it only for `local function`
			return r.declare(s.Names, s.Exprs...)
		}
	case *ast.FuncCallStmt:
		s.Expr = r.expression(s.Expr)
	case *ast.DoBlockStmt:
		r.statements(s.Stmts)
	case *ast.WhileStmt:
		s.Condition, s.Stmts = r.expression(s.Condition), r.loopBody(s.Stmts)
	case *ast.RepeatStmt:
		s.Stmts, s.Condition = r.loopBody(s.Stmts), r.expression(s.Condition)
	case *ast.IfStmt:
		s.Condition, s.Then, s.Else = r.expression(s.Condition), r.statements(s.Then), r.statements(s.Else)
	case *ast.NumberForStmt:
		s.Init, s.Limit, s.Step = r.expression(s.Init), r.expression(s.Limit), r.expression(s.Step)
		s.Stmts = r.loopBody(s.Stmts)
	case *ast.GenericForStmt:
		// The compiler leaves a missing state or control value unset.
		header := r.declare([]string{"(next)", "(state)", "(control)"}, r.expressions(s.Exprs)...)
		s.Exprs, s.Stmts = []ast.Expr{r.name("(next)"), r.name("(state)"), r.name("(control)")}, r.loopBody(s.Stmts)
		return r.block(header, s)
	case *ast.FuncDefStmt:
		r.expression(s.Func)
	case *ast.ReturnStmt:
		r.expressions(s.Exprs)
	case *ast.BreakStmt:
		r.breaks++
	}
	return stmt
}

// assignment goes through temporaries, because the compiler writes into a
// local while the other values, or the rest of its own, still need the old one.
func (r *rewriter) assignment(targets, values []ast.Expr) ast.Stmt {
	assign := func(target, value ast.Expr) ast.Stmt {
		return at(r, &ast.AssignStmt{Lhs: []ast.Expr{target}, Rhs: []ast.Expr{value}})
	}
	if len(targets) == 1 && len(values) == 1 {
		_, toField := targets[0].(*ast.AttrGetExpr)
		_, isArithmetic := values[0].(*ast.ArithmeticOpExpr)
		if isArithmetic || (toField && !isMultiple(values[0])) {
			return assign(targets[0], values[0])
		}
	}
	var steps []ast.Stmt
	var temporaries []string
	for i, target := range targets {
		temporaries = append(temporaries, fmt.Sprintf("(value %d)", i))
		if field, ok := target.(*ast.AttrGetExpr); ok {
			table, key := fmt.Sprintf("(table %d)", i), fmt.Sprintf("(key %d)", i)
			steps = append(steps, r.declare([]string{table}, single(field.Object)))
			field.Object = r.name(table)
			if _, constant := field.Key.(*ast.StringExpr); !constant {
				steps = append(steps, r.declare([]string{key}, single(field.Key)))
				field.Key = r.name(key)
			}
		}
	}
	steps = append(steps, r.declare(temporaries, values...))
	for i, target := range slices.Backward(targets) {
		steps = append(steps, assign(target, r.name(temporaries[i])))
	}
	return r.block(steps...)
}

// loopBody opens with a local, because the compiler misroutes a jump back to a
// jump. A `break` closes the variables of inner blocks only if the loop's own
// block has a captured one, so a closure that never runs captures it.
func (r *rewriter) loopBody(stmts []ast.Stmt) []ast.Stmt {
	functions, breaks := r.functions, r.breaks
	r.statements(stmts)
	head := []ast.Stmt{r.declare([]string{"(loop)"})}
	if r.functions > functions && r.breaks > breaks {
		capture := at(r, &ast.FunctionExpr{ParList: &ast.ParList{}, Stmts: []ast.Stmt{at(r, &ast.ReturnStmt{Exprs: []ast.Expr{r.name("(loop)")}})}})
		head = append(head, at(r, &ast.IfStmt{Condition: r.name("(loop)"), Then: []ast.Stmt{r.declare([]string{"(capture)"}, capture)}}))
	}
	return append(head, stmts...)
}

func (r *rewriter) expression(expr ast.Expr) ast.Expr {
	if expr == nil {
		return nil
	}
	defer func(line int) { r.line = line }(r.line)
	if expr.Line() > 0 {
		r.line = expr.Line()
	}
	switch e := expr.(type) {
	case *ast.NilExpr:
		return r.name(nilName)
	case *ast.FalseExpr:
		return r.name(falseName)
	case *ast.NumberExpr:
		// The compiler reads a leading 0 as octal, and a malformed number as NaN.
		x, ok := ParseNumber(e.Value)
		if !ok {
			r.err = &parse.Error{Pos: ast.Position{Source: r.chunk, Line: r.line}, Message: "malformed number", Token: e.Value}
		}
		e.Value = strconv.FormatFloat(x, 'e', -1, 64)
	case *ast.AttrGetExpr:
		e.Object, e.Key = r.expression(e.Object), r.expression(e.Key)
	case *ast.TableExpr:
		return r.constructor(e)
	case *ast.FuncCallExpr:
		e.Func, e.Receiver, e.Args = r.expression(e.Func), r.expression(e.Receiver), r.expressions(e.Args)
	case *ast.LogicalOpExpr:
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
	case *ast.RelationalOpExpr:
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
	case *ast.StringConcatOpExpr:
		var parts []ast.Expr
		for ok := true; ok; e, ok = expr.(*ast.StringConcatOpExpr) {
			parts, expr = append(parts, e.Lhs), e.Rhs
		}
		return r.call(concatName, r.expressions(append(parts, single(expr)))...)
	case *ast.ArithmeticOpExpr:
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
		if operator, ok := map[string]string{"%": moduloName, "^": powerName}[e.Operator]; ok {
			return r.call(operator, e.Lhs, single(e.Rhs))
		}
	case *ast.UnaryMinusOpExpr:
		e.Expr = r.expression(e.Expr)
	case *ast.UnaryNotOpExpr:
		e.Expr = r.expression(e.Expr)
	case *ast.UnaryLenOpExpr:
		return r.call(lengthName, single(r.expression(e.Expr)))
	case *ast.FunctionExpr:
		r.functions++
		r.statements(e.Stmts)
	}
	return expr
}

// constructor keeps a table expression within one batch of listed items and
// free of open-ended values, since the compiler stores stray registers otherwise.
func (r *rewriter) constructor(e *ast.TableExpr) ast.Expr {
	var tail []ast.Expr
	if n := len(e.Fields); n > 0 && e.Fields[n-1].Key == nil && isMultiple(e.Fields[n-1].Value) {
		tail, e.Fields = []ast.Expr{e.Fields[n-1].Value}, e.Fields[:n-1]
	}
	listed, constant := 0, true
	for _, field := range e.Fields {
		field.Key, field.Value = r.expression(field.Key), single(r.expression(field.Value))
		if field.Key == nil {
			_, isConstant := field.Value.(ast.ConstExpr)
			constant = constant && isConstant
			if listed++; listed >= lua.FieldsPerFlush {
				field.Key = r.number(listed)
			}
		}
	}
	if tail == nil && (listed < 2 || constant) {
		return e
	}
	return r.call(listName, append([]ast.Expr{e, r.number(listed)}, r.expressions(tail)...)...)
}
