// What a fixture holds. When the product learns to store something new, add it here and to `store.js`.
export const EX = 'http://example.org/';

export const PREFIXES = `PREFIX : <${EX}>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n`;

const rules = (text) => `@prefix : <${EX}> .\n${text}\n`;
const sparql = (query) => String.raw`(\\\sparql ${query} \\\sparql)`;

export const RULE_FILES = {
  family: rules(`[parent: (?a :parent ?b) -> (?a :ancestor ?b)]
[ancestor: (?a :ancestor ?c) <- (?a :ancestor ?b) (?b :ancestor ?c)]
[nested: (?p a :Mutual) -> [(?b ?p ?a) <- (?a ?p ?b)]]
-> (:knows a :Mutual) .
[registered: (?pet a pets:Pet) -> (?pet :needs :food)]
[relative: (?a :parent ?b) -> (?b child ?a)]`),
  nodes: rules(`[unbound: (?a :parent ?b) -> (?a :badge ?badge) (?badge :from ?b)]
[temp: (?a :age ?age) makeTemp(?card, ?copy) -> (?a :card ?card) (?card :copy ?copy)]
[skolem: (?a :age ?age) makeSkolem(?cohort, ?age, 'cohort') -> (?a :cohort ?cohort)]
[instance: (?a :age ?age) makeInstance(?a, :home, :House, ?home) -> (?a :home ?home)]
[classless: (?a :age ?age) makeInstance(?a, :phone, ?phone) -> (?a :phone ?phone)]
[create: (?a a :Employee) noValue(?a, :desk) makeTemp(?desk) -> (?a :desk ?desk) (?desk a :Desk)]
[iri: (?a :age ?age) uriConcat(?a, '/aged ', ?age, ?iri) -> (?a :page ?iri)]
[entry: (?a :likes ?list) listEntry(?list, ?index, ?x) -> (?a :choice ?choice) (?choice :rank ?index) (?choice :of ?x)]
[functor: (?a :age ?age) -> (?a :aged years(?age))]
[of-functor: (?a :aged ?functor) -> (?a :token ?token)]
[of-query: ${sparql('SELECT ?who (COUNT(*) AS ?n) { ?order :customer ?who } GROUP BY ?who')} -> (?who :tally ?tally) (?tally :is ?n)]`),
  values: rules(`[adult: (?a :age ?age) ge(?age, 18) noValue(?a, :banned) -> (?a a :Voter)]
[default: (?a a :Employee) noValue(?a, :manager) -> (?a :manager :board)]
[numbers: (?a :age ?age) sum(?age, 0.5, ?half) product(?age, 1e1, ?tenfold) quotient(?age, 7, ?sevens)
  -> (?a :figure ?half) (?a :figure ?tenfold) (?a :figure ?sevens)]
[text: (?a :name ?name) regex(?name, '(.)(.*)', ?initial, ?rest) strConcat(?initial, '.', ?short) -> (?a :short ?short)]
[count: (?a :age ?age) countLiteralValues(?a, :name, ?n) -> (?a :names ?n)]
[length: (?a :likes ?list) listLength(?list, ?n) -> (?a :likings ?n) listMapAsObject(?a, :fondOf, ?list)]
[taste: (?a :likes ?one) (?b :likes ?other) notEqual(?a, ?b) listEqual(?one, ?other) -> (?a :sharesTaste ?b)]
[picky: (?a :likes ?list) listNotContains(?list, :milk) -> (?a a :Picky)]
[secret: (?a :password ?word) makeSkolem(?login, ?a) hide(?login) -> (?a :login ?login)]
[young: (?a :age ?age) lessThan(?age, 18) -> (?a rb:violation warn('age', 'A minor', ?age))]
[totals: ${sparql(`SELECT ?who (SUM(?amount) AS ?sum) (AVG(?amount) AS ?mean) (MIN(?amount) AS ?least) (MAX(?amount) AS ?most)
  (SAMPLE(?amount) AS ?any) (COUNT(DISTINCT ?amount) AS ?kinds) (GROUP_CONCAT(STR(?amount); separator="|") AS ?all)
  { ?order :customer ?who ; :amount ?amount } GROUP BY ?who`)}
  -> (?who :sum ?sum) (?who :mean ?mean) (?who :least ?least) (?who :most ?most) (?who :any ?any) (?who :kinds ?kinds) (?who :all ?all)]
[roots: ${sparql('SELECT ?a ?root ?age { ?a :parent+ ?root FILTER NOT EXISTS { ?root :parent [] } OPTIONAL { ?root :age ?age } }')}
  -> (?a :root ?root) (?a :rootAge ?age)]`),
  'prices.n3': rules(`:tax :rate [ :percent 20 ] ; :bands (1 2) .
{ ?order :amount ?net . (?net 1.2) math:product ?gross } => { ?order :gross ?gross } .
{ ?order :customer ?who } => { ?order :invoice [ :to ?who ] ; :parties (?who :shop) } .
{ ?a :listed ?x } <= { ?a :likes ?list . ?x list:in ?list } .
{ ?order :amount ?net . ?net math:lessThan 0 } => false .`),
};

export const CLOCK_RULES = rules(`@include <RDFS> .
[overdue: (?task :due ?due) now(?now) lessThan(?due, ?now) -> (?task a :Overdue)]`);

export const EARLY_DATA = String.raw`
:ada :age 36 ; :name "Ada", "Augusta"@en-GB ; :parent [ :parent :john ; :name "two\nlines \"ü\" 😀" ] ; a :Employee ;
  :likes (:tea :cake :tea) ; :knows :bob ; :password "secret" .
:bob :age "017"^^xsd:int ; a :Employee ; :desk :window ; :manager :ada ; :likes (:cake :tea :tea) ; :born "x"^^:odd .
:o1 :customer :ada ; :amount 10.50 . :o2 :customer :ada ; :amount 3 . :o3 :customer :bob ; :amount 1e-1 .
:gone :age 99 .
:inside { :tom a <http://example.org/pets#Cat> . _:shared :in :inside }
:outside { :hidden :age 50 . _:shared :in :outside }
_:graph { :a :in :blankGraph }`;

export const LATE_DATA =
  ':john :parent :eve . :eve :age 80 ; :banned true . :o4 :customer :bob ; :amount -2 .';

export const OWL_DATA = `
:Pet owl:unionOf (:Cat :Dog) . :Colour owl:oneOf (:red :green) . :Cat owl:disjointWith :Dog .
:Owner owl:intersectionOf (:Person [ owl:onProperty :owns ; owl:someValuesFrom :Pet ]) .
:owns owl:inverseOf :ownedBy . :partOf a owl:TransitiveProperty . :mother a owl:FunctionalProperty .
:uncle owl:propertyChainAxiom (:mother :brother) . :Person owl:hasKey (:passport) .
:ann a :Person ; :owns :tom ; :passport 1 ; :mother :mia, :mum . :anne a :Person ; :passport 01 .
:mia :brother :max . :tom a :Cat . :odd a :Cat, :Dog . :paw :partOf :leg . :leg :partOf :tom .`;

export const ONTOLOGY = `${PREFIXES} PREFIX pets: <${EX}pets#>
pets:Cat a owl:Class ; rdfs:subClassOf pets:Pet, [ a owl:Class ] . pets:keeper a owl:ObjectProperty .`;

/** More than a NATS message holds, so it goes through the Object Store. */
export const largePatch = (name) => `A <${EX}${name}> <${EX}text> "${'x'.repeat(1_100_000)}" .`;
