"""How the operators hold each kind of market, as scripts of questions and answers."""
