package proof

// ObligationsOf lets a test give a forgery every fact that is true.
var ObligationsOf = (*Argument).obligations
