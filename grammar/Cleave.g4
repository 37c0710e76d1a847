// The syntax of .clv files. docs/language.md gives the meaning.
grammar Cleave;

module: (DIMENSION INT (',' INT)*)? declaration* EOF;

// Where parsing starts again after a syntax error.
loneDeclaration: declaration;

declaration
  : DIMENSION INT '{' declaration* '}'                                    # DimensionBlock
  | 'import' (NAME | STRING)                                              # Import
  | 'enum' NAME '{' NAME (',' NAME)* ','? '}'                             # Enumeration
  | 'const' NAME '=' expr                                                 # Constant
  | 'embedding' NAME ':' NAME 'on' orbit ('{' policy* '}')?               # Embedding
  | 'derived' NAME ':' NAME 'on' orbit NAME '=' expr                      # Derived
  | 'fn' NAME parameters '->' NAME ('=' expr | '{' let* 'return' expr '}')  # Function
  | 'kernel' NAME parameters '->' NAME                                    # Kernel
  | 'rule' NAME parameters? (rewrite | inverse | redirection)             # RuleDeclaration
  | 'script' NAME parameters? ('->' NAME)? block                          # Script
  ;

rewrite: ('on' orbit)? '{' 'match' pattern ('replace' pattern)? clause* '}';
inverse: '=' NAME NAME ignored? ('{' clause* '}')?;  // the first NAME is `inverse`, which is no reserved word
redirection: '=' NAME NAME NAME;  // the second NAME is `into`
ignored: 'ignoring' NAME (',' NAME)*;
policy: NAME expr;
parameters: '(' (parameter (',' parameter)*)? ')';
parameter: NAME ':' NAME ('=' expr)?;

orbit: NAME | slots;
slots: '<' (slot (',' slot)*)? '>';
slot: INT | NAME;

pattern: 'nothing' | chain (',' chain)* | repetition? simplex (',' simplex)*;
repetition: NAME simplex ':';  // NAME is `around`, which is no reserved word
simplex: NAME '(' NAME (',' NAME)* ')' ('as' label=NAME)?;
chain: node ('-' slot '-' node)*;
node: HOOK? NAME slots?;

clause
  : let                                                                   # LetClause
  | 'when' expr                                                           # When
  | 'ensure' expr                                                         # Ensure
  | 'set' setting (',' setting)*                                          # Set
  | 'yield' expr (',' expr)*                                              # Yield
  | 'return' NAME                                                         # ReturnClause
  ;
let: 'let' NAME '=' expr;
setting: NAME '.' NAME op=('=' | '+=') expr;

block: '{' statement* '}';
statement
  : let                                                                   # LetStatement
  | 'var' NAME '=' expr                                                   # Variable
  | 'worklist' NAME                                                       # Worklist
  | NAME op=('=' | '+=') expr                                             # Assignment
  | branch                                                                # If
  | 'while' expr block                                                    # While
  | 'for' NAME 'in' range block                                           # For
  | op=('break' | 'continue')                                             # Jump
  | 'return' expr?                                                        # Return
  | 'fail' STRING (',' expr)*                                             # Fail
  | action (op+=('and' | 'or') action)*                                   # Actions
  ;
branch: 'if' expr block ('else' (branch | block))?;
range: expr ('..' expr)?;

action
  : NAME '(' arguments? ')'                                               # Call
  | 'sweep' NAME ('(' arguments? ')')?                                    # Sweep
  ;
arguments: argument (',' argument)*;
argument: expr comprehension? | comprehension;
comprehension: 'for' NAME 'in' range ('if' expr)?;

expr
  : expr '@' slot                                                         # Link
  | expr '.' NAME                                                         # Member
  | '-' expr                                                              # Negation
  | expr op=('*' | '/' | '%') expr                                        # Binary
  | expr op=('+' | '-') expr                                              # Binary
  | expr op=('<' | '<=' | '>' | '>=' | '==' | '!=') expr                  # Binary
  | 'not' expr                                                            # Not
  | expr op='and' expr                                                    # Binary
  | expr op='or' expr                                                     # Binary
  | 'if' expr 'then' expr 'else' expr                                     # Conditional
  | '(' expr ')'                                                          # Group
  | action                                                                # ActionValue
  | slots                                                                 # OrbitValue
  | token=(INT | REAL | NAME | DIMENSION)                                 # Atom
  ;

DIMENSION: 'dimension';
HOOK: 'hook';
INT: DIGITS;
REAL: DIGITS '.' DIGITS EXPONENT? | DIGITS EXPONENT;
NAME: [a-zA-Z_] [a-zA-Z0-9_]*;
STRING: '"' ~["\r\n]* '"';
COMMENT: '//' ~[\r\n]* -> skip;
SPACE: [ \t\r\n\f\u00A0]+ -> skip;
UNKNOWN: .;

fragment DIGITS: [0-9]+;
fragment EXPONENT: [eE] [+-]? DIGITS;
