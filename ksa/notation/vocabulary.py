"""This module lists the words that tables use: in lower case, without accents, in the singular.

It holds only data. Each entry lists English, German, French, Spanish and Portuguese, in that order.
An underscore joins the words of a phrase.
"""


def _entries(text: str) -> tuple[str, ...]:
    return tuple(word.replace("_", " ") for word in text.split())


def _set(text: str) -> frozenset[str]:
    return frozenset(_entries(text))


# A title that holds one of these has always won its role. A word added here would change the
# answers of files that work today, so new words go into the lists below.
FIRST_CHOICE = {
    "profit": _set("profit value benefit utility"),
    "weight": _set("weight cost size"),
    "quantity": _set("quantity quantities qty copies"),
}
WHOLE_TITLES = {"profit": _set("p v"), "weight": _set("w"), "quantity": _set("count stock")}

# These serve where there is no first choice, and are its rivals where there is one. A title for
# "either" takes the role that no other column fills: a price is earned in a shop, paid in a league.
USUAL = {
    "profit": _set("""
        npv return revenue gain payoff income earning worth point pts fpts fppg projection vote
        score reward val
        wert nutzen gewinn ertrag erlos umsatz kapitalwert barwert nutzwert punkte stimmen
        valeur benefice utilite revenu recette van voix
        valor beneficio utilidad ganancia ingreso retorno vpn punto puntuacion voto
        lucro ganho utilidade receita vpl ponto pontuacao"""),
    "weight": _set("""
        budget investment outlay capex salary salaries wage expense expenditure spend mass wt
        kg gram gramm lb
        story_point amount_requested requested_amount funding capital_required
        gewicht kosten investition investitionen gehalt masse grosse ausgaben
        poids cout investissement salaire depense taille
        peso costo coste inversion salario sueldo presupuesto gasto tamano masa
        custo investimento orcamento despesa tamanho massa"""),
    "either": _set("price preis prix precio preco"),
}

# These serve only where nothing above does, and are no rivals of a title that fits in whole.
LAST_RESORT = {
    "profit": _set("""
        rating impact importance saving sale damage dps power attack xp goal happiness
        bewertung einsparung schaden
        economie degat
        importancia impacto ahorro dano
        economia"""),
    "weight": _set("""
        volume hour time duration minute day effort length space area capital fee credit mana
        slot gold
        volumen stunden zeit dauer aufwand lange flache
        heure temps duree longueur
        hora tiempo duracion esfuerzo longitud
        tempo duracao esforco comprimento"""),
    "either": _set("calorie kcal kalorien caloria"),
}

ACRONYMS = _set("van")  # in capitals only

# German joins words: Projektkosten.
COMPOUND_ENDS = _entries("kosten gewicht wert nutzen gewinn preis punkte budget")

# Words that leave a title's meaning alone: "Estimated cost" is a cost, "Team size" is no size.
NEUTRAL = _set("""
    total estimated est expected projected proj predicted forecast planned net gross present
    initial upfront required annual yearly season fantasy business market file unit item project
    product player task package per each piece copy in of the number num count
    gesamt netto brutto erwarteter geschatzte projekt markt pro stuck anzahl
    totale estime attendu initiale actuelle nette unitaire projet en de du nombre
    estimado esperado inicial neto actual presente unitario proyecto del
    liquido projeto em do""")

RATES = _set("per")
RATES_ELSEWHERE = _set("pro je par por")
ONE_ITEM = _set("unit item piece copy")
DERIVED = _set("ratio density cumulative rank center centre code type id")

# After a limit, these change its meaning; and these leave it alone.
EACH = _set("each ea every apiece per individually respectively je jeweils pro chacun chaque cada")
AVERAGE = _set("average avg mean median durchschnitt schnitt moyenne promedio media")
PLAIN_ENDINGS = _set("""
    total overall altogether combined in of item piece copy copie row project player task people
    person head gesamt insgesamt""")
TIMES = _set("time duration minute min length zeit dauer temps duree tiempo duracion tempo")

# A column for all of a row's copies, and one for a single copy.
WHOLE_LINE = _set("""
    amount amt total subtotal sum extended ext line balance gross net debit credit paid due
    billed invoiced payment charge charged owed outstanding
    betrag gesamt gesamtpreis summe montant importe monto montante""")
PRICES = _set("price rate cost preis einzelpreis stuckpreis prix precio preco")
LEDGERS = _set("balance invoice due paid payment debit memo payee customer client")
SERIAL_NUMBERS = _set("no num number nr")

NAMES = _entries("name item project product title summary label description id")
MORE_NAMES = _entries("""
    player task job feature proposal
    bezeichnung gegenstand artikel projekt produkt spieler
    nom objet article projet produit joueur
    nombre objeto articulo proyecto producto jugador
    nome artigo projeto produto jogador""")

# The last word of a title over identifiers, and whole titles that are those of numbered documents.
IDENTIFIERS = _set("""
    id uid key no nr num number code sku ref reference
    nummer kennung numero codigo clave chave""")
DOCUMENTS = _set("""
    invoice bill ticket issue order document doc transaction txn cheque check voucher row line index
    rechnung beleg rechnungsnummer belegnummer artikelnummer facture factura fatura""")
# Such a column may tell the rows apart, but seldom names the items themselves.
PARTIES = _set("""
    customer client payee payer vendor supplier owner assignee reporter creator manager sponsor
    account bank counterparty team department parent epic sprint note comment remark url link email
    kunde lieferant empfanger notiz bemerkung fournisseur cliente proveedor fornecedor nota""")
LISTS = _entries("labels tags components")
LINKS = _set("""
    need require depend dependency dependencie prerequisite predecessor blocker conflict clash
    clashe exclude
""")
UNIT_TITLES = _set("unit uom um measure einheit me unite unidad unidade")
CURRENCY_TITLES = _set("currency currencie ccy cur curr wahrung devise moneda moeda")
# The titles of amounts that a column of such units describes, and those units.
MEASURES = {
    _set("weight mass wt load gewicht masse poids peso massa"): _set("kg g mg dag t lb oz"),
    _set("volume capacity volumen"): _set("l ml m3"),
    _set("length width height size lange longueur longitud comprimento"): _set("m cm mm km"),
    _set("time duration effort estimate zeit dauer aufwand duree"): _set("h min s d week month"),
    _set("size memory storage"): _set("b kb mb gb tb"),
}
# The two values of a column that gives the amounts their signs, with the positive one first.
SIDES = tuple(map(_entries, (
    "credit debit", "cr dr", "c d", "in out", "income expense", "deposit withdrawal",
    "inflow outflow", "haben soll", "h s", "+ -", "1 -1", "crdt dbit", "bij af", "received sent",
    "invoice credit_note", "invoice credit_memo", "invoice credit", "inv crn", "inv cn",
    "sale refund", "sale return", "charge refund", "payment refund", "purchase refund",
    "rechnung gutschrift", "facture avoir",
)))  # fmt: skip
LONE_SIDES = _set("cr dr credit debit -")  # which may mark only the exceptions
CONVERTED = _set("base home reporting converted functional")  # amounts, all in one currency
NO_ITEMS = _set("none n/a na n.a. - -- \u2013 \u2014 nil null nan no nothing keine aucun ninguno")
MONTHS = tuple(map(_set, """
    jan january januar janv janvier ene enero janeiro
    feb february februar fevr fevrier febrero fev fevereiro
    mar march marz mrz mars marzo marco
    apr april avr avril abr abril
    may mai mayo maio
    jun june juni juin junio junho
    jul july juli juil juillet julio julho
    aug august aout ago agosto
    sep sept september septembre septiembre set setembro
    oct october okt oktober octobre octubre out outubro
    nov november novembre noviembre novembro
    dec december dez dezember decembre dic diciembre dezembro""".strip().splitlines()))  # fmt: skip

LIKELY_QUANTITY = _set("""
    piece pc stock available availability avail unit amount number num count inventory supply hand
    max maximum limit bound copy multiplicity qnty quant
    owned many stack pack box no
    anzahl menge stuck stuckzahl stk bestand lagerbestand vorrat verfugbar
    quantite qte nb nombre exemplaire unite disponible
    cantidad cant ud unidade unidad pieza existencia
    quantidade qtd qtde peca estoque disponivel""")

# What fills a bin, in three ranks; what counts the pieces; and the titles in a table of stock.
SIZES = (
    _set("""
        size length len weight wt mass load volume duration time runtime hour minute second effort
        byte kg mm cm inch inche feet foot ft mb gb long payload
        grosse lange laenge gewicht masse volumen dauer zeit stunden minuten aufwand
        taille longueur poids duree temps heure
        tamano longitud largo peso duracion tiempo hora
        tamanho comprimento duracao tempo"""),
    _set("width height depth thickness breite hohe largeur hauteur ancho largura altura"),
    _set("""
        cost amount value price point estimate day space area memory capacity people guest seat
        skill score rating strength
        kosten betrag wert cout montant valeur costo importe valor custo"""),
)
PIECE_COUNTS = _set("""
    pieces pcs demand count needed required number_of_pieces no_of_pieces how_many units
    anzahl menge stuck stuckzahl stk quantite qte cantidad piezas quantidade qtd pecas""")
STOCK_COUNTS = PIECE_COUNTS | _set("available in_stock on_hand number bestand vorrat disponible")
STOCK_COSTS = _set("cost price kosten preis cout prix costo coste precio custo preco")
WHOLE_BINS = ONE_ITEM | _set("""
    pc each bin bar board stick roll sheet box pallet van truck vehicle trip tour day shift""")
ANY_NUMBER = _set("any unlimited inf infinity \u221e beliebig illimite ilimitado") | {""}
MATERIALS = _set("material species profile grade werkstoff profil materiau matiere")
CAPACITY = _set("""
    capacity capacities budget limit cap max maximum available allowance fund
    kapazitat gesamtbudget obergrenze maximalgewicht hochstgewicht traglast maximales
    verfugbar verfugbares
    capacite limite plafond maximal disponible
    capacidad presupuesto maximo tope
    capacidade orcamento disponivel""")
CAPACITY_QUALIFIERS = _set("knapsack bag backpack bin our my load spending money allowed")
OTHER_LIMITS = _set("min minimum spent reserve reserved committed used remaining")
RULES = _set("require required mandatory must need depend dependencie conflict exclude group")
COUNTED = _set("item piece copy number count project player task")
ALSO_NAMES = _set("cap max min fund")  # of a hat or a person, as well as of a limit

# Titles of a column that says which items a solver has chosen.
CHOICES = _set("""
    pick picked take taken choose chosen choice select selected selection buy include decision
    gewahlt ausgewahlt auswahl choisi choix elegido seleccion escolhido escolha""")

SUMMARIES = _set("""
    chosen selected selection picked taken used spent remaining remainder left leftover slack unused
    target payment result objective solution optimum combined altogether all min minimum avg
    gewahlt ausgewahlt auswahl verbraucht rest verbleibend insgesamt zusammen
    choisi retenu utilise reste restant resultat
    elegido seleccionado seleccion usado restante resultado
    escolhido selecionado selecao soma""")

QUANTITY_QUALIFIERS = _set("how on left order allowed to buy auf lager")
UNIT_LABELS = _set("unit einheit einheiten unite unidad unidade name text")
NOTES = _set("""
    note nb source last updated date prepared author version
    hinweis anmerkung quelle stand remarque nota fuente fonte obs""")
PLACEHOLDERS = _set("tbd tbc tba n_a na nan null none unknown pending todo x offen k_a n_d nd")
YES = _set("""
    yes y x true ja j wahr oui vrai si sim verdadero verdadeiro
    \u2713 \u2714 \u2705 \u2611 \u2612 \u221a \U0001f44d""")
NO = _set("no n false nein falsch non faux falso n\u00e3o - \u274c \u2610") | {""}

# JSON keys that describe a problem without changing it.
REMARKS = _set("""
    name id title description comment note source author version date created license unit
    currency schema optimum optimal optimal_value best_known expected solution seed""")

# Spellings of one unit, with the one that messages use first.
UNITS = tuple(
    map(
        _entries,
        """
        % percent pct prozent
        kg kilo kilogram kilogramm
        g gr gram gramm gramme gramo grama
        mg
        dag
        t tonne ton tonnen tonelada
        lb pound
        oz ounce
        l litre liter litro
        ml
        m metre meter metro
        cm
        mm
        km
        m2 m\u00b2 sqm
        m3 m\u00b3 cbm
        h hr hour std stunde stunden heure hora
        min minute minuten minuto
        s sec second
        d day tag tage jour dia
        week wk woche wochen semaine semana
        month monat monate mois
        b byte
        kb
        mb
        gb
        tb
        kw
        kwh
        kcal
        pt point punkt punkte punto ponto
        pc piece unit stk
        vote
        gp gold
        fte""".strip().splitlines(),
    )
)
CURRENCIES = {
    "$": _set("$ us$ usd cad aud nzd mxn c$ a$ dollar"),
    "\u20ac": _set("\u20ac eur euro"),
    "\u00a3": _set("\u00a3 gbp"),
}

# Powers of ten. A letter in UNITS too, such as m, counts here only for money or beside others.
MULTIPLIERS = {
    3: _set("k thousand tsd tausend mille 000"),
    6: _set("m mm mn mln million millionen mio millon millones milhao milhoes"),
    9: _set("b bn billion mrd milliarde milliarden milliard"),
}
