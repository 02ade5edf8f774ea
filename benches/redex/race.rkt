#lang racket/base
;; racket race.rkt ROUNDS...: prints each final x of threads that add 1 to it so often, by way of a variable of their own.
;; The rules are those of semantics/while/10-parallel.md that this program needs.
(require racket/list redex/reduction-semantics)

(define-language L
  (c ::= skip (:= x a) (seq c c) (par c c))
  (a ::= x (+ x n))
  (n ::= integer)
  (x ::= variable-not-otherwise-mentioned)
  (s ::= ((x n) ...))
  (C ::= hole (seq C c) (par C c) (par c C)))

(define (value a s)
  (if (symbol? a) (cadr (assq a s)) (+ (value (cadr a) s) (caddr a))))

(define (bind x n s)
  (for/list ([entry s]) (if (eq? (car entry) x) (list x n) entry)))

(define step
  (reduction-relation L
    (--> ((in-hole C (:= x a)) s) ((in-hole C skip) ,(bind (term x) (value (term a) (term s)) (term s))))
    (--> ((in-hole C (seq skip c)) s) ((in-hole C c) s))
    (--> ((in-hole C (par skip skip)) s) ((in-hole C skip) s))))

(define rounds (map string->number (vector->list (current-command-line-arguments))))

(define (joined sign all)
  (if (null? (cdr all)) (car all) (list sign (car all) (joined sign (cdr all)))))

(define own (for/list ([i (length rounds)]) (string->symbol (format "t~a" i))))
(define program
  (joined 'par (for/list ([t own] [n rounds]) (joined 'seq (append* (make-list n `((:= ,t x) (:= x (+ ,t 1)))))))))
(define start (list program (for/list ([x (cons 'x own)]) (list x 0))))

(for ([end (apply-reduction-relation* step start #:cache-all? #t)])
  (displayln (value 'x (cadr end))))
