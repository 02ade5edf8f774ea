#lang racket/base
;; racket contexts.rkt relation|pattern DEPTH ROUNDS: reduces 1 + (1 + … sum(ROUNDS, 0)), as contexts.md does.
(require redex/reduction-semantics)

(define-language L
  (e ::= n (+ e e) (sum e e))
  (n ::= integer)
  (E ::= hole (+ E e) (+ n E) (sum E e) (sum n E)))

;; The rules of contexts.md.
(define-judgment-form L
  #:mode (split I O O)
  [(split e hole e)]
  [(split (+ e_1 e_2) (+ E e_2) e) (split e_1 E e)]
  [(split (+ n e_2) (+ n E) e) (split e_2 E e)]
  [(split (sum e_1 e_2) (sum E e_2) e) (split e_1 E e)]
  [(split (sum n e_2) (sum n E) e) (split e_2 E e)])

(define-judgment-form L
  #:mode (contract I O)
  [(contract (+ n_1 n_2) ,(+ (term n_1) (term n_2)))]
  [(contract (sum 0 n) n)]
  [(contract (sum n_1 n_2) (sum (+ n_1 -1) (+ n_2 n_1))) (side-condition ,(not (zero? (term n_1))))])

(define by-relation
  (reduction-relation L
    (--> e (in-hole E e_2) (judgment-holds (split e E e_1)) (judgment-holds (contract e_1 e_2)))))

;; The same steps, by Redex's own decomposition.
(define by-pattern
  (reduction-relation L
    (--> (in-hole E (+ n_1 n_2)) (in-hole E ,(+ (term n_1) (term n_2))))
    (--> (in-hole E (sum 0 n)) (in-hole E n))
    (--> (in-hole E (sum n_1 n_2)) (in-hole E (sum (+ n_1 -1) (+ n_2 n_1)))
         (side-condition (not (zero? (term n_1)))))))

(define-values (way depth rounds) (vector->values (current-command-line-arguments)))
(define step (if (equal? way "relation") by-relation by-pattern))

(let run ([e (for/fold ([e `(sum ,(string->number rounds) 0)]) ([_ (string->number depth)]) `(+ 1 ,e))])
  (define next (apply-reduction-relation step e))
  (if (null? next) (displayln e) (run (car next))))
