//! Works out one expression for each signal from the syntax trees that `#[hdl_gen]` made.
//!
//! A panic here is a mistake in the gateware's source; no input can cause one.

use std::collections::HashMap;
use std::rc::Rc;

use rust_hdl_core::ast::{
    VerilogBlockOrConditional as Else, VerilogExpression as Expression, VerilogOp, VerilogOpUnary,
    VerilogStatement as Statement,
};
use rust_hdl_core::prelude::{Atom, AtomKind, Block, Probe, Verilog, VerilogLiteral};

use super::node::Node;

/// A block of the design. Paths are joined by `$`, and the top's is empty.
pub(super) struct Scope {
    pub path: String,
    pub code: Rc<Verilog>,
    /// The paths of its own signals.
    pub signals: Vec<String>,
}

pub(super) struct Signal {
    pub width: usize,
    /// The scope whose code drives it; `None` for an input of the top.
    pub driver: Option<usize>,
    /// Its expression, once something has read it; never set for the output of a leaf.
    pub value: Option<Node>,
}

#[derive(Default)]
pub(super) struct Netlist {
    pub scopes: Vec<Scope>,
    pub signals: HashMap<String, Signal>,
    open: Vec<usize>,
}

impl Probe for Netlist {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        let path = self.open.last().map_or(String::new(), |&parent| {
            join(&self.scopes[parent].path, name)
        });
        self.open.push(self.scopes.len());
        self.scopes.push(Scope {
            path,
            code: block.hdl().into(),
            signals: Vec::new(),
        });
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let own = self.open[self.open.len() - 1];
        let driver = match atom.kind() {
            AtomKind::InputParameter => self.open.iter().rev().nth(1).copied(),
            _ => Some(own),
        };
        let value =
            (atom.kind() == AtomKind::Constant).then(|| literal(&atom.verilog(), atom.bits()));
        let path = join(&self.scopes[own].path, name);
        self.scopes[own].signals.push(path.clone());
        self.signals.insert(
            path,
            Signal {
                width: atom.bits(),
                driver,
                value,
            },
        );
    }

    fn visit_end_scope(&mut self, _name: &str, _block: &dyn Block) {
        self.open.pop();
    }
}

pub(super) fn join(scope: &str, name: &str) -> String {
    if scope.is_empty() {
        name.to_owned()
    } else {
        format!("{scope}${name}")
    }
}

fn literal(literal: &VerilogLiteral, width: usize) -> Node {
    Node::constant(literal.as_usize() as u128, width)
}

/// Where an expression stands: its scope, and the values of the loops around it.
struct Place<'a> {
    scope: String,
    loops: Vec<(&'a str, usize)>,
}

impl Place<'_> {
    /// Whether `name` is the signal `path`. Most are ruled out before any index is worked out.
    fn names(&self, name: &str, path: &str) -> bool {
        let stem = name.split(['[', '$']).next().unwrap_or(name);
        let local = path[self.scope.len()..].trim_start_matches('$');
        local.starts_with(stem) && self.path(name) == path
    }

    /// `pin[16*n+k]$d$next` becomes the path of `pin$17$d`.
    fn path(&self, name: &str) -> String {
        let factor = |text: &str| match self.loops.iter().rfind(|(index, _)| *index == text) {
            Some(&(_, value)) => value,
            None => text.parse().expect("an index is a sum of products"),
        };
        let mut path = join(&self.scope, "");
        for (at, part) in name.trim_end_matches("$next").split(['[', ']']).enumerate() {
            if at % 2 == 0 {
                path += part;
            } else {
                let index: usize = part
                    .split('+')
                    .map(|term| term.split('*').map(factor).product::<usize>())
                    .sum();
                path += &format!("${index}");
            }
        }
        path
    }
}

impl Netlist {
    pub(super) fn new(top: &dyn Block) -> Self {
        let mut netlist = Self::default();
        top.accept("", &mut netlist);
        netlist
    }

    /// What a reader of the signal should use: a constant, another signal, or this one.
    pub(super) fn read(&mut self, path: &str) -> Node {
        let signal = self
            .signals
            .get(path)
            .unwrap_or_else(|| panic!("no signal {path}"));
        let width = signal.width;
        if let (None, Some(driver)) = (&signal.value, signal.driver)
            && let Verilog::Combinatorial(code) = &*self.scopes[driver].code.clone()
        {
            let mut place = Place {
                scope: self.scopes[driver].path.clone(),
                loops: Vec::new(),
            };
            let value = self.run(code, &mut place, path, None);
            self.tie(
                path,
                value.unwrap_or_else(|| panic!("{path} is undriven or a latch")),
            );
        }
        match &self.signals[path].value {
            Some(alias) if alias.is_wiring() => alias.clone(),
            _ => Node::wire(path, width),
        }
    }

    pub(super) fn tie(&mut self, path: &str, value: Node) {
        self.signals.get_mut(path).expect("a known signal").value = Some(value);
    }

    /// The value of `target` after `code`, given its value before.
    fn run<'a>(
        &mut self,
        code: &'a [Statement],
        place: &mut Place<'a>,
        target: &str,
        mut value: Option<Node>,
    ) -> Option<Node> {
        for statement in code {
            match statement {
                Statement::Assignment(Expression::Signal(name), expression) => {
                    if place.names(name, target) {
                        value = Some(
                            self.evaluate(expression, place)
                                .sized(self.signals[target].width),
                        );
                    }
                }
                Statement::If(branch) => {
                    let then = self.run(&branch.then, place, target, value.clone());
                    let otherwise = match &branch.otherwise {
                        Else::Block(code) => self.run(code, place, target, value),
                        Else::Conditional(next) => {
                            self.run(std::slice::from_ref(next), place, target, value)
                        }
                        Else::None => value,
                    };
                    value = match then == otherwise {
                        true => then,
                        false => then
                            .zip(otherwise)
                            .map(|(a, b)| self.evaluate(&branch.test, place).mux(a, b)),
                    };
                }
                Statement::Loop(repeat) => {
                    for index in repeat.from.as_usize()..repeat.to.as_usize() {
                        place.loops.push((&repeat.index, index));
                        value = self.run(&repeat.block, place, target, value);
                        place.loops.pop();
                    }
                }
                Statement::Macro(code) => value = self.run(code, place, target, value),
                _ => panic!("unsupported statement {statement:?}"),
            }
        }
        value
    }

    fn evaluate(&mut self, expression: &Expression, place: &Place) -> Node {
        let fixed = |node: Node| node.value().expect("a constant position") as usize;
        let mut of = |inner: &Expression| self.evaluate(inner, place);
        match expression {
            Expression::Signal(name) => self.read(&place.path(name)),
            // rust-hdl gives `true` one bit, and an untyped number 32.
            Expression::Literal(value) => {
                literal(value, usize::from(value.to_string().starts_with("1'")))
            }
            Expression::Paren(inner) => of(inner),
            Expression::Cast(inner, width) => of(inner).cast(*width),
            Expression::Index(inner, at) => of(inner).index(of(at)),
            Expression::Slice(inner, width, offset) => of(inner).slice(fixed(of(offset)), *width),
            Expression::IndexReplace(inner, at, bit) => {
                of(inner).replace_bit(fixed(of(at)), of(bit))
            }
            Expression::Unary(VerilogOpUnary::Not, inner) => of(inner).not(),
            Expression::Unary(VerilogOpUnary::All, inner) => of(inner).reduce("&"),
            Expression::Unary(VerilogOpUnary::Any, inner) => of(inner).reduce("|"),
            Expression::Binary(a, VerilogOp::Shl, b) => of(a).shift("<<", of(b)),
            Expression::Binary(a, VerilogOp::Shr, b) => of(a).shift(">>", of(b)),
            Expression::Binary(a, op, b) => of(a).binary(symbol(op), of(b)),
            _ => panic!("unsupported expression {expression:?}"),
        }
    }
}

fn symbol(op: &VerilogOp) -> &'static str {
    match op {
        VerilogOp::Add => "+",
        VerilogOp::Sub => "-",
        VerilogOp::BitAnd => "&",
        VerilogOp::BitOr => "|",
        VerilogOp::BitXor => "^",
        VerilogOp::Eq => "==",
        VerilogOp::Ne => "!=",
        VerilogOp::Le => "<=",
        VerilogOp::Ge => ">=",
        _ => panic!("unsupported operator {op:?}"),
    }
}
