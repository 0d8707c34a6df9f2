"""The phrases around a figure that tell whether a letter states it, doubts it or replaces it."""

from pvu_desk.intake.letters.patterns import Pattern, Phrase

CITES_ANOTHER_SOURCE = Phrase(
    r"\b(?:(?:tariff|section|order|rule)\b[^.]{0,40}\b(?:says|states|provides|reads|shows|gives|uses|prints|sets)"
    r"|you (?:have |had |are |now |still |\w+ly )*(?:appl|bill|us|show|ask|propos|stat|calculat|sa|wr|quot)\w+"
    r"|your (?:(?!to\b)\w+ ){0,2}(?:shows?|showed|used|uses|appli\w+|states?|lists?|reflects?|says)"
    r"|your (?:notice|letter|e-?mail|message) (?:that|sett?\w*|of an?)"
    r"|defaults?|safe harbor|industry|national\w*|elsewhere"
    r"|state(?:wide| average)|FCC's (?:figure|number|data|report)"
    r"|(?<!and\s)(?:our|an|its) (?:\w+ )?(?:affiliate|subsidiary)"
    r"|(?:invoice|bill|statement)s?\b[^.,;]{0,30}\b(?:show|use|applie|reflect|list)(?:s|e?d)(?! (?:to|for)\b)"
    r"|(?<!be\s)billed (?:us )?(?:at |with |using )?(?:an?|the)"
    r"|(?:an)?other (?:carrier|compan|LEC|state)\w*|(?:told|tells) us"
    r"|(?:a|any|the) customer (?:report|ha|furnish|provide|that|who)\w*)"
    r"\b(?![\s\S]*\b(?:but|our|ours|we|should|instead|please)\b)",
    example="«Your invoice shows» a PVU of 10%.",
)
CONDITION = Phrase(
    r"\b(?:if|unless|whether|would(?! (?:like|appreciate|ask))|had we|absent|in the absence|otherwise)\b",
    example="«If» the PVUC were 40%, the PVU would be 46%.",
)
# Courtesies, reservations and the source of the data, whose words would otherwise pass for doubt or for the past.
BOILERPLATE = Phrase(
    r"\b(?:unless (?:otherwise (?:notified|advised)|(?:notified|advised) otherwise)|(?:could|would) you (?=please)"
    r"|may (?:be )?(?:updat|revis|audit|verifi)\w+|between (?![\d.]+|\w+ (?:percent|and \w+ percent))"
    r"|(?:based on|using|(?:calculated|derived) from)(?: (?!PVU|factor|letter)[\w']+){0,6}?"
    r" (?:last|previous|prior)(?: \w+)? (?:quarter|month|year))",
    example="«Unless otherwise notified», please apply a PVU of 37%.",
)
DOUBT_OR_DENIAL = Phrase(
    r"\b(?:(?-i:may)(?! (?:\d|bill|invoice|usage))|might|could|expect\w*|anticipat\w+|propos\w+"
    r"|project(?:ed|s)?|forecast\w*|plan|intend|rang\w+|between|either|disput\w+|disagree\w*|reject\w*|object|withdr\w+"
    r"|rescind\w*|disregard|ignore|cannot|can't|do not|don't|never|preliminary|tentative\w*"
    r"|draft|not yet|pending|TBD|next year)\b|^(?![\s\S]*\bplease (?:update|change|apply|use)\b)[\s\S]*\?",
    example="We «expect» our PVU to be 45%.",
)
BEFORE_A_PROPER_NAME = Pattern(
    r"\b(?:for|in|at|with)\s+(?!(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec|Q\d|CIC|OCN|Form|FCC|Section|Toll"
    r"|Intra|VoIP|IP|Access|Switched|First|Second|Third|Fourth|Exhibit|Attach|Schedule|Table|Feature"
    r"|Calendar|Fiscal|Quarter|Year|Terminating|Originating))(?=[A-Z][a-z])",
    example="Our PVU «for »Northfork is 18%.",
)
END_OF_EXAMPLE = Phrase(r"\d ?%\),? (?:our|we)\b", example="Unlike the example (4«0%), our» PVU is 33%.")
FIRST_PERSON = Phrase(r"\b(?:our|ours|we|please|actual)\b", example="«Our» PVU is 40%.")
LIMIT_OR_DIFFERENCE = Phrase(
    r"(?:\b(?:than|exceed\w*|least|most|(?<!went\s)up to|over|under|above|below|within|plus|minus|half of"
    r"|(?<!replaced\s)(?<!superseded\s)by)|(?<![-=])[<>±+×*]) ?$",
    example="A change of more «than »5% needs support.",
)
BEFORE_A_REPLACED_FIGURE = Phrase(
    r"(?:\b(?:from|not|replac\w+|supersed\w+|instead of|rather than|in (?:place|lieu) of|versus|vs\.?|compared \w+"
    r"|previously|formerly|no longer)(?: (?:the|our|a|an|of|be|was|at|current|existing|factor|figure|value|PVUC?|PIU"
    r"|originating|terminating))*|\(was)[\s:]*$",
    example="Our PVU is 32%, up «from »25%.",
)
EARLIER_TIME_OR_MISTAKE = Phrase(
    r"\b(?:last (?:quarter|year|time|month)|previous\w*|prior|formerly|earlier|originally|in error|mistaken\w*"
    r"|erroneous\w*|incorrect\w*|used to)\b",
    example="«Last quarter» our PVU was 25%.",
)
AFTER_A_REPLACED_FIGURE = Phrase(
    r"[\s,(]*(?:-+>|→|=>|(?:in|from) (?:the|our) (?:last|previous|prior)"
    r"|(?:previous(?:ly)?|prior|old|last \w+)(?= ?[,.;)]| (?:to|and)\b)|(?:that |which )?(?:we )?"
    r"(?:\w+ ){0,6}?(?:in error|by mistake|no longer|(?:is|was|been|be) (?:\w+ )?(?:wrong|incorrect|replaced|superseded"
    r"|withdrawn|a typo|a mistake|an error|not (?!affected|chang))))",
    example="Our PVU of 25%« is replaced» by 32%.",
)
INTRODUCES_A_FIGURE = Phrase(
    r"(?:\b(?:(?P<NEW>to|now|becomes?|(?:will|should|shall) (?:be|read)|with|use|apply|by)|(?P<PAST>was|been)"
    r"|is|are|be|of|at|as|currently|remains?|stays?|equals?|reports?|submits?|that|certif(?:y|ies)|factors?|percent(?:age)?|and)"
    r"(?: (?:therefore|accordingly|currently|thus|still|hereby|again|both|each|unchanged|an?|the|our|exactly))*"
    r"|(?P<arrow>-+>|→|=>)|^|[:=\t|,;/(•-])"
    r"[\s:\"“]*$",
    example="Our PVU «is therefore »37%.",
)
SIZE_OF_A_CHANGE = Phrase(
    r"\b(?:increase|decrease|reduction|rise|drop|change|difference|adjustment|swing)s? (?:of|in)\b",
    example="We report an «increase of» 4% in our PVU.",
)
FIGURE_ABOUT_THE_FACTOR = Phrase(
    r"\b(?:the|an?) (?:\w+ )?(?!(?:value|factor|percent|figure|number|amount|update|revision|calculation|result|change"
    r"|notice|report|quarter|period|purpose|correction)\w* )[a-z]+ (?:for|on|of) (?:the|our|this|an?) (?:\w+ing )?"
    r"(?:PVU\S*(?: factor)?|factor|figure) (?:is|was)\s*$",
    example="«The cap on the PVU is »50%.",
)
IN_A_YEAR = Phrase(r"\bin (?:19|20)\d\d\b", example="Our PVU was 45% «in 2013».")
STARTS_WITH_UNTIL = Phrase(r"^\s*until (?!further)", example="«Until »June 30 our PVU is 45%.")
CANCELS_OR_DERIVES = Phrase(
    r"\b(?:stop|cease|discontinu\w+|remove|delete|cancel\w*|refus\w+|den(?:y|ies)|formula|yours)\b",
    example="Please «stop» using the PVU of 35%.",
)
# “A PVU of 30%” only mentions a figure, unless one of these verbs states it.
STATING_VERB = Phrase(
    r"\b(?:report|submi|appl|us[ei]|certif|provid|furnish|reflect|calculat|comput|determin|show|giv|updat|request|not[ei]"
    r"|declar|adopt|implement|enter|bill|support|yield|result|confirm|chang|keep|attest|stat|se[tn]|fil|accept|statement"
    r"|elect)\w*"
    r"|\b(?:is|are|has|have|be|with)\b",
    example="We «report» a PVU of 30%.",
)
TAKES_EFFECT = Phrase(
    r" (?:is|are|applies|shall|should|will|replaces|supersedes|takes|remains|yields|gives|results)\b",
    example="A PVUC of 20%« applies» in both directions.",
)
PAST_REPORT = Phrase(
    r"\b(?:reported|filed|submitted|stated|gave|sent|said|listed|showed|provided|certified|told)\b",
    example="Aurora «reported» a PVU of 25%.",
)
OUR_EARLIER_REPORT = Phrase(
    r"\bwe (?:had )?(?:reported|filed|submitted|stated|gave|sent|said|told|wrote|advised)\b(?![\s\S]*,)",
    example="On January 9 «we reported» that our PVU is 45%.",
)
USUAL_WORD_AFTER_A_FACTOR = Phrase(
    r"[^\S\n]*(?:$|[\n\t.,;:?!)(|/\"”-]|(?:for|and|effective|based|as|on|from|which|beginning|starting|to|in|per|with|this"
    r"|while|but|until|through|since|at|going|is|applies|should|will|instead|rather|respectively|because|under"
    r"|replac\w+|supersed\w+|yields|gives|results|takes|of"
    r"|factor|each|now|when|across|retroactive\w*|there\w+|hence\w*|next|after|by|if|or|unless|please)\b)",
    example="Our PVU is 37%« effective» April 1.",
)
OTHER_KIND_OF_PERCENTAGE = Phrase(
    r" (?:of(?! (?:\w+ ){0,3}(?:minutes|traffic|MOUs?) ?[.,;])|difference|"
    r"sample|increase|decrease|higher|lower|more|less|points?|change|threshold|limit|\w+ TDM)\b",
    example="We studied a 10%« sample» of calls.",
)
START_OF_NOUN_PHRASE = Pattern(r"(?i)[,;:.()]|\b(?:our|the|its|an?)\b", example="Please use «the» revised PVU of 42%.")
NOTE_IN_PARENTHESES = Pattern(r"\s*\(([^)]{1,30})\)", example="Terminating PVU« (previous)»: 35%")
PRESENT_TENSE = Pattern(
    r"(?i)\b(?:is|are|remains?)\b[\s\w]{0,12}$|\bunchanged\b", example="As previously, our PVU «remains at »25%."
)
CONDITION_OR_ALTERNATIVE = Pattern(
    r"(?i)[\s,]*(?:if|or|unless)\b", example="Our PVU is 30%«, unless» the study changes."
)
ON_FILE_NOW = Pattern(r"(?i)\b(?:currently|on file)\b", example="The PVU «on file» is 45%.")
START_OF_CLAUSE = Pattern(
    r"(?i)(?:^|\bthat|[,:])\s*$", example="We certify «that »37% of our minutes begin in IP format."
)
