BEGIN TRANSACTION;
CREATE TABLE account (
	party VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	operated BOOLEAN NOT NULL, account_name VARCHAR DEFAULT '' NOT NULL, entity_code VARCHAR DEFAULT '' NOT NULL, representative VARCHAR DEFAULT '' NOT NULL,
	PRIMARY KEY (party, registry_name)
);
INSERT INTO "account" VALUES('HOUSE','coats','HOUSE',1,'','','');
INSERT INTO "account" VALUES('ALDER','coats','ALDER',1,'','','');
INSERT INTO "account" VALUES('BIRCH','coats','BIRCH',1,'','','');
INSERT INTO "account" VALUES('CEDAR','coats','CEDAR',1,'','','');
CREATE TABLE alarm (
	"key" VARCHAR NOT NULL,
	kind VARCHAR NOT NULL,
	text VARCHAR NOT NULL,
	command VARCHAR NOT NULL,
	raised_at DATETIME NOT NULL,
	post_after DATETIME,
	PRIMARY KEY ("key")
);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0007');
CREATE TABLE "approval" (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	kind VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	details TEXT NOT NULL,
	summary VARCHAR NOT NULL,
	requested_by VARCHAR NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('requested', 'approved', 'declined', 'lapsed'))
);
CREATE TABLE bank_entry (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	day DATE NOT NULL,
	booked_as VARCHAR NOT NULL,
	direction VARCHAR NOT NULL,
	bank_reference VARCHAR NOT NULL,
	imported_by VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	typed_as VARCHAR NOT NULL,
	undoes VARCHAR NOT NULL,
	why VARCHAR NOT NULL,
	cents BIGINT NOT NULL,
	text TEXT NOT NULL,
	final BOOLEAN NOT NULL,
	reversal BOOLEAN NOT NULL, back_dated BOOLEAN DEFAULT 0 NOT NULL, part_of VARCHAR DEFAULT '' NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('unmatched', 'doubtful', 'dismissed', 'duplicate', 'matched', 'withdrawn', 'returned'))
);
CREATE TABLE bank_statement (
	id INTEGER NOT NULL,
	digest VARCHAR NOT NULL,
	file VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	whole_days TEXT NOT NULL,
	replaces TEXT NOT NULL,
	entries TEXT NOT NULL,
	imported_at DATETIME NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE contact (
	registry_name VARCHAR NOT NULL,
	outage VARCHAR NOT NULL,
	trouble VARCHAR NOT NULL,
	breaks TEXT NOT NULL,
	failures INTEGER NOT NULL,
	back_off_until DATETIME,
	retry_after DATETIME,
	read_until DATETIME,
	PRIMARY KEY (registry_name)
);
INSERT INTO "contact" VALUES('coats','','','{}',0,NULL,NULL,'2026-01-29 15:00:00.000000');
CREATE TABLE edition (
	id INTEGER NOT NULL,
	label VARCHAR NOT NULL,
	dated VARCHAR,
	digest VARCHAR NOT NULL,
	issuances TEXT NOT NULL,
	imported_at DATETIME NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE event (
	seq BIGINT NOT NULL,
	at DATETIME NOT NULL,
	actor VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	obligation_id INTEGER,
	action VARCHAR NOT NULL,
	state VARCHAR,
	text TEXT NOT NULL,
	evidence TEXT NOT NULL,
	hash VARCHAR NOT NULL,
	PRIMARY KEY (seq)
);
INSERT INTO "event" VALUES(1,'2026-01-27 22:00:00.000000','maker','desk',NULL,'init',NULL,'The sandbox desk 41709A was made.','{}','7e01e040c21b9770eee54e293b6b1c2a1ae63a318a297dedcb40bda5089e3b0a');
INSERT INTO "event" VALUES(2,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'HOUSE''s coats account is HOUSE.','{"account":{"account":"HOUSE","operated":true,"party":"HOUSE","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','19befe0c2f6de64088aff90ce025c4b830a0d6825e3a1006059176096e78d397');
INSERT INTO "event" VALUES(3,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'ALDER''s coats account is ALDER.','{"account":{"account":"ALDER","operated":true,"party":"ALDER","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','64f4a5932751a7dbec1da9c5f10408474335208be69a7b811d6561892739955e');
INSERT INTO "event" VALUES(4,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'BIRCH''s coats account is BIRCH.','{"account":{"account":"BIRCH","operated":true,"party":"BIRCH","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','616c0715b8b6c922230cd0cc42b6f5a60878cbb46fc68ac92dd48a09391e9e9c');
INSERT INTO "event" VALUES(5,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'CEDAR''s coats account is CEDAR.','{"account":{"account":"CEDAR","operated":true,"party":"CEDAR","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','6083ef29502ad6ecbdccf8bedc5f66703da329546b1157699af5abe21294e228');
INSERT INTO "event" VALUES(6,'2026-01-27 22:00:00.000000','maker','E1',NULL,'create','waiting','RJ6 2026-01 has positions.','{"facts":{"deadlines":{},"expiry":"RJ6 2026-01","fallback":null,"lot_size":0,"price_cents":0}}','2f45c0a4b6c672f10def7141b801d5e55da5c408efb0650cc617824cef350719');
INSERT INTO "event" VALUES(7,'2026-01-27 22:00:00.000000','maker','E1',NULL,'import_positions',NULL,'3 positions in RJ6 2026-01.','{"digest":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d","file":"file-2.csv"}','c4c311d5196918af868d0989c6cb2198ca41aec4a8dba86046a460facb035345');
INSERT INTO "event" VALUES(8,'2026-01-27 22:00:00.000000','maker','desk',NULL,'digest',NULL,'Digests of the positions of E1, for the audit.','{"digests":{"positions of E1":"923c494bfc9bfc8c45dfd74ac3641c53"}}','6cabf703c0ccc81ce03218599ce5415156e5066b144486ca44a8dd698d98ae69');
INSERT INTO "event" VALUES(9,'2026-01-27 22:00:00.000000','maker','E1',NULL,'import_prices',NULL,'RJ6 2026-01: settlement_price 20.00.','{"digest":"136fedc33644108603e7b897da599d7d0ecab34a8b5bac9f9be3d1d1b541badb","file":"file-3.csv","trade_date":"2026-01-27"}','6a3404ce3b06d59aad50da9fba34a800c33848774ea9a61267ac66a6e62af454');
INSERT INTO "event" VALUES(10,'2026-01-27 22:00:00.000000','maker','desk',NULL,'digest',NULL,'Digests of the prices of RJ6 2026-01, for the audit.','{"digests":{"prices of RJ6 2026-01":"a5ad60f2c844f0e73ed0d0d185c7b849"}}','48f484829611ea1c8f10a5859550ccdf2a04d4adcb259c1532999298286263db');
INSERT INTO "event" VALUES(11,'2026-01-28 00:00:00.000000','maker','E1',NULL,'open','open','RJ6 2026-01 opened: 5 lots at $20.00.','{"assumed":["RGGI vintages after 2024 are assumed to have the spot-month limit of RJ4.","The delivery timetable''s clock times and its cut-off are assumed."],"facts":{"deadlines":{"collection_closes":"2026-01-29T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","options_expire":"2026-01-15T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00"},"expiry":"RJ6 2026-01","fallback":null,"lot_size":1000,"price_cents":2000,"terms":"e81a6a6248323469111fbcd48d3404f8"},"position_files":{"RJ6":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d"}}','f25ad87f9f121ec6866a2473eb2e929f20e84c8c11264b9873b95df70778862c');
INSERT INTO "event" VALUES(12,'2026-01-28 00:00:00.000000','maker','O1',1,'create','awaiting_tender','ALDER sells 5 lots of RJ6 2026-01: 5,000 for $100,000.00.','{"facts":{"amount_cents":10000000,"expiry_id":1,"lots":5,"party":"ALDER","quantity":5000,"side":"seller"}}','7d0aa09eb01420ee77ad06ba5be1359f7ba0f28f30ac2f9e87aa5c7018bbc359');
INSERT INTO "event" VALUES(13,'2026-01-28 00:00:00.000000','maker','O2',2,'create','invoiced','BIRCH buys 3 lots of RJ6 2026-01: 3,000 for $60,000.00.','{"facts":{"amount_cents":6000000,"expiry_id":1,"lots":3,"party":"BIRCH","quantity":3000,"side":"buyer"}}','17861a8fe75d9fc802903546d485daa4bfc1e35163ff67cfaeb736f9396c666e');
INSERT INTO "event" VALUES(14,'2026-01-28 00:00:00.000000','maker','O3',3,'create','invoiced','CEDAR buys 2 lots of RJ6 2026-01: 2,000 for $40,000.00.','{"facts":{"amount_cents":4000000,"expiry_id":1,"lots":2,"party":"CEDAR","quantity":2000,"side":"buyer"}}','dde75f6d814108336112264392a9cf42d72db8de6aee5341895d8e57be9327ac');
INSERT INTO "event" VALUES(15,'2026-01-28 15:00:00.000000','maker','T1',1,'create','submitted','ALDER tendered 5,000 for RJ6 2026-01. All checks passed.','{"facts":{"accounts":{"coats":"ALDER"},"blocks":["5,000 x RGGI 2026 #1000001-1005000"],"by":"maker","party":"ALDER"},"policy":"oldest","rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','54affaca3e8e3cc39bd260da712dea2a1ccc0f6ff87cc21dedaed3f9bbeeabde');
INSERT INTO "event" VALUES(16,'2026-01-28 15:00:00.000000','maker','O1',1,'tender','tendered','All 5,000 are tendered.','{}','afcec426c9557d69117bdc708706c167875cdfce1fc5fc5d94f4291964f22303');
INSERT INTO "event" VALUES(17,'2026-01-28 15:00:00.000000','checker','T1',1,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','5f78f2773b59420af0193339f41f69ecb23b5bebff90497165eb40f6502e2c25');
INSERT INTO "event" VALUES(18,'2026-01-28 15:00:00.000000','checker','X1',1,'create','planned','Collect T1: 5,000 from ALDER to HOUSE in coats.','{"facts":{"blocks":["5,000 x RGGI 2026 #1000001-1005000"],"leg":"collect","receiver":"HOUSE","reference":"41709A-RJ6-2026-01-X1-bc9bb4","registry":"coats","sender":"ALDER"}}','c2b760a444f0ebfba8da6177055114e6e842668ba20621431b97e170179f71c5');
INSERT INTO "event" VALUES(19,'2026-01-28 15:00:00.000000','checker','O1',1,'confirm','confirmed','All 5,000 are confirmed.','{}','7461314d34826ab88257577417a7194cdc864f385dc9e1b76c7727c3025a1220');
INSERT INTO "event" VALUES(20,'2026-01-29 15:00:00.000000','maker','O2',2,'payment',NULL,'$60,000.00 from BIRCH (BIRCH-in-60000.00).','{"digest":"3b5767a19dd62d0d082f63b2660658f0c1ffe14e084b499a2cd2c87ad1fbb532","file":"file-5.csv","payment":{"cents":6000000,"direction":"in","reference":"BIRCH-in-60000.00"}}','130963adf5842a3aca54718caaba4a6e0355bc8fefb8217eba45e574e9e2c1a9');
INSERT INTO "event" VALUES(21,'2026-01-29 15:00:00.000000','maker','O2',2,'pay','paid','$60,000.00 of the $60,000.00 invoice is paid.','{}','38d767a06aa9537fdfdfa434d4dfa34f60179f6390232f2a021c69f22e68af2d');
INSERT INTO "event" VALUES(22,'2026-01-29 15:00:00.000000','maker','X1',1,'send','sending','Sending as 41709A-RJ6-2026-01-X1-bc9bb4, attempt 1.','{"rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','b4c62d77e8ad8c10e1752e3ff1adde6c55e5c2cc7b638cd8002719541cb3f1ca');
INSERT INTO "event" VALUES(23,'2026-01-29 15:00:00.000000','maker','X1',1,'record','recorded','coats recorded it as COATS-1.','{"registry_reference":"COATS-1"}','d008e1ce64d03c751a05ab87918dc48824dcd1e0f88b155f95fc492760dd00be');
INSERT INTO "event" VALUES(24,'2026-01-29 15:00:00.000000','maker','T1',1,'deliver','delivered','5,000 of 5,000 are collected, by X1.','{}','22eade273c052012dfd08d9f15896ef6cbd2786152cfa92ade42b5a497c35e35');
INSERT INTO "event" VALUES(25,'2026-01-29 15:00:00.000000','maker','O1',1,'collect','at_house','All 5,000 are with the house.','{}','4891412ec16bfc0988f83aa42a04e8bdc6d107da7a25cd118a0a92c81bf48118');
CREATE TABLE expiry (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	position_files TEXT NOT NULL,
	lot_size INTEGER NOT NULL,
	price_cents BIGINT NOT NULL,
	deadlines TEXT NOT NULL,
	registry_vintages TEXT,
	fallback TEXT, terms TEXT,
	PRIMARY KEY (id),
	UNIQUE (symbol, month),
	CONSTRAINT known_state CHECK (state IN ('waiting', 'open', 'fallback_proposed', 'fallback_confirmed', 'closing', 'closed'))
);
INSERT INTO "expiry" VALUES(1,'open','RJ6','2026-01','{"RJ6":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d"}',1000,2000,'{"collection_closes":"2026-01-29T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","options_expire":"2026-01-15T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00"}',NULL,NULL,'{"symbol":"RJ6","month":"2026-01","name":"RGGI Vintage 2026","family":"RGGI","unit":"allowances","lot_size":1000,"programs":["RGGI"],"registries":["coats"],"dates":{"option_expiry":"2026-01-15","last_trading_day":"2026-01-27","notice_day":"2026-01-28","first_delivery_day":"2026-01-29","last_delivery_day":"2026-01-30"},"timetable":{"options_expire":"2026-01-15T16:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","collection_closes":"2026-01-29T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00"},"has_options":true,"spot_limit":25000,"limit_group":"RJ6","needs_offsets":false,"uses_registry_vintages":false,"fallback":null,"deliverable":"RGGI of vintage 2026 or earlier.","source":"ICE''s code list, under submission 23-88, rule 18.D.011","basis":"published","assumptions":["RGGI vintages after 2024 are assumed to have the spot-month limit of RJ4.","The delivery timetable''s clock times and its cut-off are assumed."],"warnings":[],"specification":{"vintages":{"RGGI":[null,2026]},"generated":[],"qualified_all":[],"qualified_any":[],"assumed":[]},"calendar":[[],[]],"homes":{"RGGI":"coats"},"takes_vintage":false,"stated_vintage":null}');
CREATE TABLE head (
	id INTEGER NOT NULL,
	desk VARCHAR NOT NULL,
	sandbox BOOLEAN NOT NULL,
	seq BIGINT NOT NULL,
	hash VARCHAR NOT NULL,
	PRIMARY KEY (id)
);
INSERT INTO "head" VALUES(1,'41709A',1,25,'4891412ec16bfc0988f83aa42a04e8bdc6d107da7a25cd118a0a92c81bf48118');
CREATE TABLE kept (
	party VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	PRIMARY KEY (party)
);
CREATE TABLE movement (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	registry_id VARCHAR NOT NULL,
	reference VARCHAR NOT NULL,
	ours BOOLEAN NOT NULL,
	incoming BOOLEAN NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	unmatched TEXT NOT NULL,
	awaits VARCHAR, keyed_as VARCHAR DEFAULT '' NOT NULL,
	PRIMARY KEY (id),
	UNIQUE (registry_name, registry_id),
	CONSTRAINT known_state CHECK (state IN ('offered', 'set_aside', 'lapsed', 'matched', 'returned', 'dismissed'))
);
CREATE TABLE "obligation" (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER NOT NULL,
	party VARCHAR NOT NULL,
	side VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	quantity BIGINT NOT NULL,
	amount_cents BIGINT NOT NULL,
	delivered BIGINT NOT NULL,
	paid_cents BIGINT NOT NULL,
	paid_at DATETIME,
	fault VARCHAR,
	note VARCHAR NOT NULL,
	role VARCHAR DEFAULT 'client' NOT NULL,
	covered BIGINT DEFAULT '0' NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_side CHECK (side IN ('seller', 'buyer')),
	CONSTRAINT within_quantity CHECK (lots >= 0 AND delivered BETWEEN 0 AND quantity),
	CONSTRAINT known_state CHECK (state IN ('awaiting_tender', 'awaiting_units', 'tendered', 'confirmed', 'at_house', 'awaiting_payout', 'settled', 'failed', 'rolled', 'cash_settled', 'removed', 'invoiced', 'paid', 'allocated')),
	UNIQUE (expiry_id, party),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "obligation" VALUES(1,'at_house',1,'ALDER','seller',5,5000,10000000,5000,0,NULL,NULL,'','client',0);
INSERT INTO "obligation" VALUES(2,'paid',1,'BIRCH','buyer',3,3000,6000000,0,6000000,'2026-01-29 15:00:00.000000',NULL,'','client',0);
INSERT INTO "obligation" VALUES(3,'invoiced',1,'CEDAR','buyer',2,2000,4000000,0,0,NULL,NULL,'','client',0);
CREATE TABLE option_instruction (
	expiry_id INTEGER NOT NULL,
	listed_as VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	option VARCHAR NOT NULL,
	strike_cents BIGINT NOT NULL,
	action VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	PRIMARY KEY (expiry_id, listed_as, party, option, strike_cents)
);
CREATE TABLE party (
	party VARCHAR NOT NULL,
	details TEXT NOT NULL,
	PRIMARY KEY (party)
);
CREATE TABLE payment (
	obligation_id INTEGER NOT NULL,
	reference VARCHAR NOT NULL,
	direction VARCHAR NOT NULL,
	cents BIGINT NOT NULL,
	at DATETIME NOT NULL, dispute VARCHAR DEFAULT '' NOT NULL, elsewhere BOOLEAN DEFAULT 0 NOT NULL,
	PRIMARY KEY (obligation_id, reference, direction),
	CONSTRAINT well_formed CHECK (cents > 0 AND direction IN ('in', 'out'))
);
INSERT INTO "payment" VALUES(2,'BIRCH-in-60000.00','in',6000000,'2026-01-29 15:00:00.000000','',0);
CREATE TABLE payment_instruction (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	reference VARCHAR NOT NULL,
	message VARCHAR NOT NULL,
	"key" VARCHAR NOT NULL,
	approved_at DATETIME NOT NULL,
	cents BIGINT NOT NULL,
	payee TEXT NOT NULL,
	payer TEXT NOT NULL,
	paid_before TEXT NOT NULL,
	paid_by TEXT NOT NULL,
	exported_at DATETIME,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('approved', 'exported', 'paid', 'cancelled'))
);
CREATE TABLE position (
	id INTEGER NOT NULL,
	expiry_id INTEGER NOT NULL,
	listed_as VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	origin VARCHAR NOT NULL,
	option VARCHAR,
	price_cents BIGINT,
	PRIMARY KEY (id),
	CONSTRAINT not_flat CHECK (lots <> 0),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "position" VALUES(1,1,'RJ6','ALDER',-5,'file',NULL,NULL);
INSERT INTO "position" VALUES(2,1,'RJ6','BIRCH',3,'file',NULL,NULL);
INSERT INTO "position" VALUES(3,1,'RJ6','CEDAR',2,'file',NULL,NULL);
CREATE TABLE price (
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	settlement_cents BIGINT,
	reserve_cents BIGINT,
	option_settlement_cents BIGINT,
	treasury_rate_percent VARCHAR, settlement_day DATE, settlement_dated BOOLEAN DEFAULT 0 NOT NULL, option_day DATE, option_dated BOOLEAN DEFAULT 0 NOT NULL, vintage INTEGER, vintage_from VARCHAR, exchange_last_day DATE,
	PRIMARY KEY (symbol, month)
);
INSERT INTO "price" VALUES('RJ6','2026-01',2000,NULL,NULL,NULL,'2026-01-27',0,NULL,0,NULL,NULL,NULL);
CREATE TABLE registry_transaction (
	registry_name VARCHAR NOT NULL,
	program VARCHAR NOT NULL,
	plain_number VARCHAR NOT NULL,
	number VARCHAR NOT NULL,
	day DATE NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	status VARCHAR NOT NULL,
	said VARCHAR NOT NULL,
	statement_id INTEGER NOT NULL,
	first_shown DATETIME NOT NULL,
	last_shown DATETIME NOT NULL,
	settled BOOLEAN NOT NULL,
	PRIMARY KEY (registry_name, program, plain_number),
	CONSTRAINT known_status CHECK (status IN ('completed', 'pending', 'failed')),
	FOREIGN KEY(statement_id) REFERENCES statement (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE TABLE snapshot (
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	program VARCHAR NOT NULL,
	as_of DATETIME NOT NULL,
	blocks TEXT NOT NULL,
	PRIMARY KEY (registry_name, account, program, as_of)
);
CREATE TABLE statement (
	id INTEGER NOT NULL,
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	program VARCHAR NOT NULL,
	file VARCHAR NOT NULL,
	digest VARCHAR NOT NULL,
	made_at DATETIME NOT NULL,
	complete_until DATETIME,
	first_day DATE,
	of_house BOOLEAN NOT NULL,
	imported_by VARCHAR NOT NULL,
	seq BIGINT NOT NULL,
	rows TEXT NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE tender (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER,
	obligation_id INTEGER,
	party VARCHAR NOT NULL,
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	accounts TEXT NOT NULL,
	objections TEXT NOT NULL,
	warnings TEXT NOT NULL,
	submitted_by VARCHAR NOT NULL, covers INTEGER,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('submitted', 'refused', 'confirmed', 'rejected', 'withdrawn', 'stopped', 'lapsed', 'delivered')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(obligation_id) REFERENCES obligation (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "tender" VALUES(1,'delivered',1,1,'ALDER','RJ6','2026-01','[{"program":"RGGI","quantity":5000,"serial_end":1005000,"serial_start":1000001,"vintage":2026}]','{"coats":"ALDER"}','[]','[]','maker',NULL);
CREATE TABLE transfer (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER,
	obligation_id INTEGER,
	tender_id INTEGER,
	leg VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	parcels TEXT NOT NULL,
	price_cents BIGINT NOT NULL,
	reference VARCHAR,
	attempt INTEGER NOT NULL,
	claimed_at DATETIME,
	registry_id VARCHAR NOT NULL,
	registry_status VARCHAR NOT NULL,
	awaits VARCHAR,
	reason VARCHAR NOT NULL,
	keyed_as VARCHAR NOT NULL,
	recorded_seq BIGINT, dispute VARCHAR DEFAULT '' NOT NULL, reported_seq BIGINT,
	PRIMARY KEY (id),
	CONSTRAINT known_leg CHECK (leg IN ('collect', 'deliver', 'return')),
	CONSTRAINT known_state CHECK (state IN ('planned', 'awaited', 'sending', 'unknown', 'refused', 'pending', 'recorded', 'in_doubt', 'cancelled')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(obligation_id) REFERENCES obligation (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(tender_id) REFERENCES tender (id) DEFERRABLE INITIALLY DEFERRED,
	UNIQUE (reference)
);
INSERT INTO "transfer" VALUES(1,'recorded',1,1,1,'collect','coats','ALDER','HOUSE','[[1,{"program":"RGGI","quantity":5000,"serial_end":1005000,"serial_start":1000001,"vintage":2026}]]',2000,'41709A-RJ6-2026-01-X1-bc9bb4',1,'2026-01-29 15:00:00.000000','COATS-1','recorded',NULL,'','',23,'',NULL);
CREATE TABLE voided_payment (
	id INTEGER NOT NULL,
	obligation_id INTEGER NOT NULL,
	reference VARCHAR NOT NULL,
	direction VARCHAR NOT NULL,
	cents BIGINT NOT NULL,
	at DATETIME NOT NULL,
	approval VARCHAR NOT NULL,
	moved_to INTEGER,
	PRIMARY KEY (id)
);
CREATE TABLE worker (
	name VARCHAR NOT NULL,
	digests TEXT NOT NULL,
	seen_at DATETIME NOT NULL,
	PRIMARY KEY (name)
);
INSERT INTO "worker" VALUES('the database''s own folder','{"sandbox":"b5bea41b6c623f7c","the release''s rulebook":"241c4496df55d417"}','2026-01-29 15:00:00.000000');
CREATE INDEX ix_event_subject ON event (subject);
CREATE INDEX ix_event_obligation_id ON event (obligation_id);
CREATE INDEX ix_expiry_state ON expiry (state);
CREATE INDEX ix_tender_expiry_id ON tender (expiry_id);
CREATE INDEX ix_tender_obligation_id ON tender (obligation_id);
CREATE INDEX ix_tender_state ON tender (state);
CREATE INDEX ix_transfer_obligation_id ON transfer (obligation_id);
CREATE INDEX ix_transfer_state ON transfer (state);
CREATE INDEX ix_transfer_recorded_seq ON transfer (recorded_seq);
CREATE INDEX ix_transfer_tender_id ON transfer (tender_id);
CREATE INDEX ix_transfer_expiry_id ON transfer (expiry_id);
CREATE INDEX ix_movement_state ON movement (state);
CREATE INDEX ix_position_expiry_id ON position (expiry_id);
CREATE INDEX ix_alarm_post_after ON alarm (post_after);
CREATE TRIGGER event_no_update BEFORE update ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
CREATE TRIGGER event_no_delete BEFORE delete ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
CREATE INDEX ix_approval_state ON approval (state);
CREATE INDEX ix_statement_registry_name ON statement (registry_name);
CREATE INDEX ix_registry_transaction_statement_id ON registry_transaction (statement_id);
CREATE INDEX ix_registry_transaction_day ON registry_transaction (day);
CREATE INDEX ix_registry_transaction_settled ON registry_transaction (settled);
CREATE INDEX ix_payment_reference ON payment (reference);
CREATE INDEX ix_voided_payment_reference ON voided_payment (reference);
CREATE INDEX ix_obligation_expiry_id ON obligation (expiry_id);
CREATE INDEX ix_obligation_state ON obligation (state);
CREATE INDEX ix_payment_dispute ON payment (dispute);
CREATE INDEX ix_bank_statement_digest ON bank_statement (digest);
CREATE INDEX ix_bank_entry_state ON bank_entry (state);
CREATE INDEX ix_bank_entry_booked_as ON bank_entry (booked_as);
CREATE INDEX ix_bank_entry_day ON bank_entry (day);
CREATE INDEX ix_payment_instruction_state ON payment_instruction (state);
COMMIT;
